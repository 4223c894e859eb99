// Watches the user on a site until they stop it, and makes the recording. No listener outlasts this.
import { LEARN_GET_MS, LEARN_SEARCH_MS, LEARN_WATCH_MS, SWEEP_MS } from '../../core/base/limits.js';
import { makeRecording } from '../../core/learn/make-recording.js';
import { Observations } from '../../core/learn/observations.js';
import { plainGet } from '../../core/rules/plain-get.js';
import { prepareFromBackground } from '../send/from-background.js';
import { readStart } from '../tokens/response-tokens.js';
import { PageWatcher } from './watch-pages.js';
import { watchRequests } from './watch-requests.js';

/** @import {Client} from '../../core/rules/declaration.js' */
/** @import {State} from '../state/state.js' */

/**
 * @param {State} state
 * @param {Client} client
 * @param {AbortSignal} signal
 * @param {() => void} onWatching
 */
export async function watchSite(state, client, signal, onWatching) {
  const { learning, changes } = state;
  const { scope } = client;
  const observed = new Observations();
  const pages = new PageWatcher(state, scope, observed);
  const stopRequests = watchRequests(state, scope, observed, pages);
  const counting = setInterval(() => learning.setCount(observed.count), SWEEP_MS / 2);
  try {
    await Promise.all([pages.start(), addCookies(scope.domains, observed)]);
    learning.enter(client, 'watching', LEARN_WATCH_MS);
    onWatching();
    await changes.until(() => learning.answer, signal, LEARN_WATCH_MS);
    stopRequests();
    learning.enter(client, 'searching', LEARN_SEARCH_MS);
    await Promise.all([pages.finish(signal), addCookies(scope.domains, observed)]);
  } finally {
    clearInterval(counting);
    stopRequests();
    await pages.stop();
  }
  const searching = AbortSignal.any([signal, AbortSignal.timeout(LEARN_SEARCH_MS)]);
  return makeRecording(observed, scope, (url) => getAgain(state, url, searching));
}

/**
 * Notes the values of the cookies, HttpOnly ones included, so that they are hidden wherever they turn up.
 * @param {string[]} domains
 * @param {Observations} observed
 */
async function addCookies(domains, observed) {
  for (const domain of domains) {
    const cookies = await chrome.cookies.getAll({ domain: domain.replace(/:\d+$/, '') });
    for (const cookie of cookies) observed.addSecret(cookie);
  }
}

/**
 * Repeats a GET that the page made. It follows no redirect, since the page may not have gone there.
 * @param {State} state
 * @param {string} url
 * @param {AbortSignal} searching
 */
async function getAgain(state, url, searching) {
  const over = new AbortController();
  const signal = AbortSignal.any([searching, over.signal, AbortSignal.timeout(LEARN_GET_MS)]);
  try {
    const send = await prepareFromBackground(state, plainGet(new URL(url)), '', signal);
    return await readStart((await send()).body);
  } catch {
    return '';
  } finally {
    over.abort();
  }
}
