// The errors that go back to a client. Each has a code, a message and the next step to take.
/** A failure that goes back to the client, with one of the documented codes. */
export class Refusal extends Error {
  /**
   * @param {(typeof import('./shared.js').ERROR_CODES)[number]} code
   * @param {string} message
   * @param {string} remedy
   */
  constructor(code, message, remedy) {
    super(message);
    this.code = code;
    this.remedy = remedy;
  }
}

/** The refusal for a request that was handed to the browser, but certainly never left it. */
export class Unsent extends Refusal {}

/**
 * Builds the refusal for a message that no correct client sends.
 * @param {string} problem
 */
export const malformed = (problem) =>
  new Refusal('bad_request', `the request is malformed: ${problem}`, 'Correct the request, or update the program.');

/**
 * Turns any error into a refusal. An unexpected error's text could hold a URL or a token, so it is not passed on.
 * @param {unknown} error
 */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  const kind = error instanceof Error ? error.name : 'error';
  return new Refusal('internal', `the extension met an unexpected ${kind}`, 'Try again, or reload the extension.');
}
