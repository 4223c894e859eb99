// The worker of the bare extension. It moves encrypted bytes between a site and a WebSocket as fast as a browser
// allows, with no checks, no flow control and no way to resume. The benchmark puts its address in place of PORT.

const CHUNK = 256 << 10;
const key = crypto.subtle.importKey('raw', new Uint8Array(32), 'AES-GCM', false, ['encrypt', 'decrypt']);
// Nothing here is secret, so the nonce never changes. The cipher's work is the same.
const cipher = { name: 'AES-GCM', iv: new Uint8Array(12) };
const socket = new WebSocket('ws://127.0.0.1:PORT/');
socket.binaryType = 'arraybuffer';
/** @type {Promise<ArrayBuffer>[]} */
const parts = [];

// Only one of the benchmark's bare extensions may use these. It then does what every safe bridge must do: it sets the
// page's headers, and listens for the response's, because fetch hides where a redirect leads.
chrome.webRequest?.onHeadersReceived.addListener(() => undefined, { urls: ['*://*/*'] }, ['responseHeaders']);
void chrome.declarativeNetRequest?.updateSessionRules({
  addRules: [
    {
      id: 1,
      condition: { tabIds: [-1] },
      action: {
        type: 'modifyHeaders',
        requestHeaders: [{ header: 'Referer', operation: 'set', value: 'https://shop.test/' }],
      },
    },
  ],
});

/** @param {string} url */
async function getSmall(url) {
  const response = await fetch(url, { cache: 'no-store', credentials: 'include' });
  socket.send(await crypto.subtle.encrypt(cipher, await key, await response.arrayBuffer()));
}

/** @param {string} url */
async function download(url) {
  const reader = (await fetch(url, { cache: 'no-store' })).body?.getReader({ mode: 'byob' });
  for (let buffer = new ArrayBuffer(CHUNK); reader;) {
    const { value } = await reader.read(new Uint8Array(buffer), { min: CHUNK });
    if (!value?.length) break;
    socket.send(await crypto.subtle.encrypt(cipher, await key, value));
    buffer = value.buffer;
  }
}

/** @param {string} url */
async function upload(url) {
  const body = new Blob(await Promise.all(parts.splice(0)));
  if (!(await fetch(url, { method: 'POST', body })).ok) throw new Error('wrong upload');
}

socket.onmessage = async ({ data }) => {
  if (typeof data !== 'string') {
    parts.push(key.then((key) => crypto.subtle.decrypt(cipher, key, data)));
    return;
  }
  const [command, url] = data.split(' ');
  if (command === 'small') await getSmall(url).catch((error) => socket.send(String(error)));
  else socket.send(await (command === 'download' ? download(url) : upload(url)).then(() => 'done', String));
};

setInterval(chrome.runtime.getPlatformInfo, 20_000); // The browser stops a worker that is idle.
export {};
