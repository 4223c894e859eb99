// Lists the plain values within JSON, each with the pointer that leads to it.

/** @import {Field} from './seen-request.js' */

const MOST_LEAVES = 2000;
const DEEPEST = 24;

/** @param {string} text @returns {any} Undefined if the text is not an object or an array in JSON. */
export function parseStructure(text) {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} key */
export const pointerStep = (key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

/**
 * Lists the strings and numbers in a JSON value, the shallowest first.
 * @param {unknown} root
 * @param {boolean} [entersStrings] Also looks into JSON that is nested in a string.
 * @returns {Field[]}
 */
export function leavesOf(root, entersStrings = false) {
  /** @type {Field[]} */
  const leaves = [];
  const queue = [{ name: '', key: '', value: root, depth: 0 }];
  for (const { name, key, value, depth } of queue) {
    const inner = entersStrings && typeof value === 'string' ? (parseStructure(value) ?? value) : value;
    if (typeof inner === 'string' || typeof inner === 'number')
      leaves.push({ kind: 'json', name, key, value: `${inner}` });
    if (typeof inner !== 'object' || inner === null || depth === DEEPEST) continue;
    for (const [step, child] of Object.entries(inner).slice(0, MOST_LEAVES - queue.length)) {
      queue.push({
        name: name + pointerStep(step),
        key: Array.isArray(inner) ? key : step,
        value: child,
        depth: depth + 1,
      });
    }
  }
  return leaves;
}
