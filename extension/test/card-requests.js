// Builds the requests of the tests of cards, as options for Background.fetch.

const typed = (type, body, intent) => ({ body, headers: [['Content-Type', type]], intent });

export const form = (body, intent) => typed('application/x-www-form-urlencoded', body, intent);

export const json = (body, intent) =>
  typed('application/json', typeof body === 'string' ? body : JSON.stringify(body), intent);

export const xml = (body) => typed('text/xml', body);

/** Each part is the parameters of its Content-Disposition, and its content. */
export function multipart(parts, intent) {
  const written = parts.map(
    ([head, content]) => `--b\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`,
  );
  return typed('multipart/form-data; boundary=b', `${written.join('')}--b--\r\n`, intent);
}
