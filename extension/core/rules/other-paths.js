// Finds the paths that a server may act on in place of the request's own, as WordPress does for
// /?rest_route=/wp/v2/posts. internal/base/class/other_paths.go is the same in Go.
import { DEEPEST_APPLICATION, LONGEST_OTHER_PATH, MOST_OTHER_PATHS, OTHER_PATH_FIELDS } from '../base/shared.js';
import { IN_QUERY } from '../body/contents.js';
import { baseName } from '../body/names.js';
import { loosePath, loosePathOf } from './places.js';

/** @import {Contents, Field} from '../body/contents.js' */
/** @typedef {{field: Field, path: string}} OtherPath A field, and the path that it carries. */

/** WordPress reads this field from a form too, and on any of its pages. */
export const WORDPRESS_PATH_FIELD = 'restroute';

/**
 * Tells whether a field of the query may carry a path. CodeIgniter takes the name itself for one: /index.php?/cart/add.
 * @param {string} name As spellings gives it.
 */
export const isOtherPathField = (name) =>
  name.startsWith('/') || baseName(name) === WORDPRESS_PATH_FIELD || OTHER_PATH_FIELDS.includes(baseName(name));

/**
 * @param {Contents} contents
 * @returns {OtherPath[]}
 */
export function otherPathsOf(contents) {
  return contents.fields.flatMap((field) => {
    if (baseName(field.name) === WORDPRESS_PATH_FIELD) return field.value ? [{ field, path: field.value }] : [];
    if (field.call !== IN_QUERY || !isOtherPathField(field.name)) return [];
    const path = field.name.startsWith('/') ? field.written : field.value;
    return path.includes('/') ? [{ field, path }] : [];
  });
}

/**
 * Returns the paths that a site's rules may use for these other paths. Nothing says in which folder the application is, so
 * each of the first folders is tried. For /blog/index.php?r=a/b, the paths include /a/b and /blog/a/b.
 * @param {URL} url
 * @param {OtherPath[]} otherPaths
 */
export function pathsForRules(url, otherPaths) {
  if (otherPaths.length === 0) return [];
  const segments = loosePathOf(url).split('/', DEEPEST_APPLICATION + 1);
  const folders = segments.map((_, depth) => segments.slice(0, depth + 1).join('/'));
  return otherPaths.slice(0, MOST_OTHER_PATHS).flatMap(({ field, path }) => {
    const loose = loosePath(path);
    const endings = baseName(field.name) === WORDPRESS_PATH_FIELD ? [loose, `/wp-json${loose}`] : [loose];
    return folders.flatMap((folder) => endings.map((ending) => (folder + ending).slice(0, LONGEST_OTHER_PATH) || '/'));
  });
}
