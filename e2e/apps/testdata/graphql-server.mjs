// A list of notes behind GraphQL Yoga. Arguments: a port and a password.
// /graphql takes GET, JSON, forms, application/graphql, batches, multipart uploads and automatic persisted queries.
// /state says how many mutations have run. Everything but /login needs the cookie that /login sets.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { useAPQ } from '@graphql-yoga/plugin-apq';
import { createSchema, createYoga } from 'graphql-yoga';

const [port, password] = process.argv.slice(2);
const state = { mutations: 0, notes: [] };

const counted = (change) => (_, args) => {
  state.mutations++;
  return change(args);
};

function addNote({ name }) {
  state.notes.push({ name });
  return { name };
}

const yoga = createYoga({
  batching: true,
  graphiql: false,
  cors: false,
  plugins: [useAPQ()],
  schema: createSchema({
    typeDefs: `
      scalar File
      type Note { name: String! }
      type Query { notes: [Note!]! }
      type Mutation {
        addNote(name: String!): Note!
        uploadNote(file: File!): Note!
      }`,
    resolvers: {
      Query: { notes: () => state.notes },
      Mutation: {
        addNote: counted(addNote),
        uploadNote: counted(async ({ file }) => addNote({ name: await file.text() })),
      },
    },
  }),
});

const loginPage = '<form method="post"><input type="password" id="password" name="password"><button>Sign in</button></form>';
const notesPage = `<input id="note"><button onclick="add()">Add</button><output></output>
  <script>
    async function add() {
      const body = JSON.stringify({
        query: 'mutation Add($name: String!) { addNote(name: $name) { name } }',
        variables: { name: document.querySelector('#note').value },
      });
      const response = await fetch('/graphql', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
      document.querySelector('output').textContent = (await response.json()).data.addNote.name;
    }
  </script>`;

createServer(async (request, response) => {
  const path = request.url.split('?')[0];
  const html = { 'content-type': 'text/html; charset=utf-8' };
  if (path === '/login') {
    if (new URLSearchParams(await text(request)).get('password') !== password) response.writeHead(200, html).end(loginPage);
    else response.writeHead(303, { location: '/', 'set-cookie': `session=${password}; HttpOnly; SameSite=Lax` }).end();
  } else if (request.headers.cookie !== `session=${password}`) response.writeHead(401).end('Sign in first.');
  else if (path === '/') response.writeHead(200, html).end(notesPage);
  else if (path === '/state') response.end(JSON.stringify(state));
  else await yoga(request, response);
}).listen(Number(port), '127.0.0.1');
