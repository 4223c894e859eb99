// An MCP server for the sample shop. It knows nothing of tabwire, and needs Node 22.21 or later:
//
//   tabwire exec 127.0.0.1:8080 -- node server.ts
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { z } from 'zod';

const shop = process.argv[2] ?? 'http://127.0.0.1:8080';

// A failure's body has the next step, such as a pair code, so the model gets the body in either case.
async function call(path: string, options?: RequestInit) {
  const response = await fetch(shop + path, options);
  return { content: [{ type: 'text' as const, text: await response.text() }], isError: !response.ok };
}

const server = new McpServer({ name: 'shop', version: '1.0.0' });

server.registerTool(
  'list_orders',
  { description: "List the user's orders.", annotations: { readOnlyHint: true } },
  () => call('/api/orders'),
);

server.registerTool(
  'place_order',
  { description: 'Order a product.', inputSchema: { product: z.string(), quantity: z.number().int().min(1) } },
  (order) =>
    call('/api/orders', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(order),
    }),
);

await server.connect(new StdioServerTransport());
