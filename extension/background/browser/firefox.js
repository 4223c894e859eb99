// What differs between Firefox and Chromium at run time. The manifests differ too: see internal/client/install.
import { toByteString, utf8 } from '../../core/base/bytes.js';

export const isFirefox = () => location.protocol === 'moz-extension:';

/**
 * Returns a header's value as fetch would show it, with one character for each byte. Firefox's webRequest already
 * reports values that way. Chromium's decodes a value that is valid UTF-8, and gives bytes only for other values.
 * @param {chrome.webRequest.HttpHeader} header
 */
export function headerValue({ value, binaryValue }) {
  if (value === undefined) return toByteString(new Uint8Array(binaryValue ?? []));
  return isFirefox() || /^[ -~]*$/.test(value) ? value : toByteString(utf8(value));
}
