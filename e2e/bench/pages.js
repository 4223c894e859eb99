// Runs in the extension's pages, as the body of a function: pages.go appends a call to one of these.
/* eslint no-unused-vars: "off" */

/**
 * Stores a part of a log that spans 30 days. Its oldest 10,000 entries are changes, and so is every fifth after them.
 * @param {number} first
 * @param {number} count
 * @param {number} size The size of the whole log.
 */
async function fillLog(first, count, size) {
  const database = '/core/stored/database.js';
  const { write } = await import(database);
  const month = 30 * 86_400_000;
  await write('log', (/** @type {IDBObjectStore} */ log) => {
    for (let id = first; id < first + count; id++) {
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
  return count;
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
