// Tells the IDs in a path from its words, so that /issues/7 is like /issues/8, and never like /issues/settings.

/** Stands for any ID. A URL's path cannot hold this character, because it would be percent-encoded. */
export const ANY_ID = '…';

const ID_FORMS = [
  /^\d[\d-]*$/, // A number or a date.
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  /^(?=.*\d)[\da-f]{7,}$/i, // A hash.
  /^[A-Z][A-Z\d]{0,9}-\d+$/, // A key, such as ABC-123.
  /^(?=(?:\D*\d+(?!\d)){3})([a-z]{1,8}_)?[A-Za-z\d]{14,}$/, // Letters and digits that are too mixed for a word.
];

/** @param {string} text */
export const isId = (text) => text.length <= 128 && ID_FORMS.some((form) => form.test(text));

/**
 * Keeps what follows an ID within its segment, as in /issues/7.json and /jobs/7:run.
 * @param {string} path
 */
export const pathPattern = (path) =>
  path.replace(/(?<=\/)[\w-]+(?=[/.:]|$)/g, (start) => (isId(start) ? ANY_ID : start));
