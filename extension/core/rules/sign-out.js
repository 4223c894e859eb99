// Recognizes the actions and paths that sign the user out. internal/base/class/sign_out.go is the same in Go.
import { splitCamelCase } from './words.js';

const SIGN_OUT_ACTION = /(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)/;
/** How much of an action is searched for that. Anything longer is prose. */
const LONGEST_SIGN_OUT = 256;
const SCRIPT_ENDING = /\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$/;
/** A name counts only if it has nothing but these beside the word, so /blog/logout-tips is not a way to sign out. */
const SIGN_OUT_NAME = new RegExp(
  '^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*' +
    '(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$',
);

/** @param {string} value */
export function meansSignOut(value) {
  const start = value.trim().slice(0, LONGEST_SIGN_OUT);
  return [start, splitCamelCase(start)].some((text) => SIGN_OUT_ACTION.test(text.toLowerCase()));
}

/** @param {string} loose As loosePath gives it. */
export function isSignOutPath(loose) {
  const name = loose.slice(loose.lastIndexOf('/') + 1).replace(SCRIPT_ENDING, '');
  return SIGN_OUT_NAME.test(name.replace(/[^a-z]+/g, ''));
}
