/**
 * Cuts a text that is too long, and marks the cut. It never splits a character in two.
 * @param {string} text
 * @param {number} longest
 */
export const shorten = (text, longest) =>
  text.length > longest ? `${text.slice(0, longest - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
