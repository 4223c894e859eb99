// Recognizes the actions and paths that sign the user out. internal/base/class/sign_out.go is the same in Go.
import {
  LONGEST_SIGN_OUT,
  MANUAL_PAGE,
  REPOSITORY_FILE,
  SCRIPT_ENDING,
  SIGN_OUT_ACTION,
  SIGN_OUT_NAME,
} from '../base/shared.js';
import { trimSpace, withPlainLetters } from '../body/names.js';
import { splitCamelCase } from './words.js';

/** @param {string} value */
export function meansSignOut(value) {
  const start = withPlainLetters(trimSpace(value).slice(0, LONGEST_SIGN_OUT));
  return [start, splitCamelCase(start)].some((text) => SIGN_OUT_ACTION.test(text.toLowerCase()));
}

/** @param {string} loose As loosePath gives it. */
export function isSignOutPath(loose) {
  const name = loose.slice(loose.lastIndexOf('/') + 1).replace(SCRIPT_ENDING, '');
  return SIGN_OUT_NAME.test(name.replace(/[^a-z]+/g, '')) && !REPOSITORY_FILE.test(loose) && !MANUAL_PAGE.test(loose);
}
