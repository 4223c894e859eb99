// Finds the paths that a server may act on in place of the request's own, as WordPress does for
// /?rest_route=/wp/v2/posts. internal/base/class/routes.go is the same in Go.
import { IN_QUERY } from '../body/contents.js';
import { baseName } from '../body/names.js';
import { loosePath, loosePathOf } from './places.js';

/** @import {Contents, Field} from '../body/contents.js' */
/** @typedef {{field: Field, path: string}} Route A field, and the path that it carries. */

/** WordPress reads this field from a form too, and on any of its pages. */
export const REST_ROUTE = 'restroute';
/** These are used by OpenCart, phpMyAdmin, Yii and Phalcon. They have other uses too, so their value needs a slash. */
const QUERY_ROUTE_FIELDS = ['route', '_route', 'r', '_url'];

// These bound the work of matching rules.
export const MOST_ROUTES = 4;
const DEEPEST_APPLICATION = 3;
const LONGEST_COMPARED = 4096;

/**
 * Tells whether a field of the query may carry a path. CodeIgniter takes the name itself for one: /index.php?/cart/add.
 * @param {string} name As spellings gives it.
 */
export const isRouteField = (name) =>
  name.startsWith('/') || baseName(name) === REST_ROUTE || QUERY_ROUTE_FIELDS.includes(baseName(name));

/**
 * @param {Contents} contents
 * @returns {Route[]}
 */
export function routesOf(contents) {
  return contents.fields.flatMap((field) => {
    if (baseName(field.name) === REST_ROUTE) return field.value ? [{ field, path: field.value }] : [];
    if (field.call !== IN_QUERY || !isRouteField(field.name)) return [];
    const path = field.name.startsWith('/') ? field.written : field.value;
    return path.includes('/') ? [{ field, path }] : [];
  });
}

/**
 * Returns the paths that a site's rules may use for these routes. Nothing says in which folder the application is, so
 * each of the first folders is tried. For /blog/index.php?r=a/b, the paths include /a/b and /blog/a/b.
 * @param {URL} url
 * @param {Route[]} routes
 */
export function routedPaths(url, routes) {
  if (routes.length === 0) return [];
  const segments = loosePathOf(url).split('/', DEEPEST_APPLICATION + 1);
  const folders = segments.map((_, depth) => segments.slice(0, depth + 1).join('/'));
  return routes.slice(0, MOST_ROUTES).flatMap(({ field, path }) => {
    const loose = loosePath(path);
    const endings = baseName(field.name) === REST_ROUTE ? [loose, `/wp-json${loose}`] : [loose];
    return folders.flatMap((folder) => endings.map((ending) => (folder + ending).slice(0, LONGEST_COMPARED) || '/'));
  });
}
