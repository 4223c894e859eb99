// Runs in the extension's pages, as the body of a function: pages.go appends a call to one of these.
/* eslint no-unused-vars: "off" */

/** Stores as much as the log can hold, over 30 days: 10,000 changes, and then 50,000 entries of which a fifth are. */
async function fillLog() {
  const database = '/core/stored/database.js';
  const { write } = await import(database);
  const [size, month] = [60_000, 30 * 86_400_000];
  for (let first = 1; first <= size; first += 1000) {
    await write('log', (/** @type {IDBObjectStore} */ log) => {
      for (let id = first; id < first + 1000; id++) {
        const site = `site${id % 30}`;
        const read = {
          ...{ id, time: Date.now() - month * (1 - id / size), event: 'request', site, client: 'c'.repeat(64) },
          ...{ asker: 'Claude Desktop', tool: 'get_issue', class: 'read', decision: 'allowed' },
          ...{ method: 'GET', host: `${site}.test`, path: `/issues/${id}`, status: 200, size: 2048, duration: 40 },
        };
        const values = [
          { label: 'Issue', value: String(id) },
          { label: 'Status', old: 'New', value: 'Closed' },
          { label: 'Notes', value: 'The kettle leaked at the seal, so we replaced the seal and tested it twice.' },
        ];
        const change = { method: 'POST', class: id % 50 ? 'write' : 'destructive', title: 'Change an issue', values };
        log.put(id <= 10_000 || id % 5 === 0 ? { ...read, ...change } : read);
      }
    });
  }
  return size;
}

/** Resolves to the page's age once the next frame has been drawn. */
function afterFrame() {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(performance.now()))));
}

/**
 * @param {string} selector
 * @param {number} count
 */
function whenDrawn(selector, count) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelectorAll(selector).length < count) return;
      observer.disconnect();
      resolve(afterFrame());
    });
    observer.observe(document, { subtree: true, childList: true, attributes: true });
  });
}

/** @param {string} query */
async function timeSearch(query) {
  const field = /** @type {HTMLInputElement} */ (document.querySelector('#history-filter input'));
  /** @param {string} text */
  const type = (text) => {
    field.value = text;
    field.dispatchEvent(new Event('input'));
    return afterFrame();
  };
  const start = await type('no such words');
  const end = await type(query);
  if (!document.querySelector('.entry')) throw new Error(`"${query}" found nothing`);
  return end - start;
}
