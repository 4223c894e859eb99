// Sends a request over https when the browser will not use http for its host, as after Strict-Transport-Security.
// Chromium reports that as a redirect of its own, before anything has left. It is still the request that the user
// approved, so it needs no second card. Firefox makes the change without asking.
import { EMPTY } from '../../core/base/bytes.js';
import { asRefusal, Unsent } from '../../core/base/refusal.js';
import { reaches } from '../../core/rules/scope.js';
import { HttpsOnly } from '../browser/watch-response.js';
import { prepareSend } from './send.js';

/** @type {typeof prepareSend} */
export async function prepareWithUpgrade(state, request, site, signal) {
  const send = await prepareSend(state, request, site, signal);

  /** @param {typeof request} secure */
  async function prepareSecure(secure) {
    if (!reaches(site.scope.domains, secure.url, state.settings.port)) {
      const message = `the browser uses only https for ${secure.url.host}, and port 443 is outside the site's domains`;
      throw new Unsent('domain_denied', message, "Add it to the site's domains, and approve the new card.");
    }
    await state.permissions.demand(secure.url);
    return prepareSend(state, secure, site, signal);
  }

  return async () => {
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof HttpsOnly) || request.url.protocol !== 'http:') throw error;
    }
    const secure = { ...request, url: Object.assign(new URL(request.url), { protocol: 'https:' }) };
    const sendSecure = await prepareSecure(secure).catch((error) => {
      const { code, message, remedy } = asRefusal(error);
      throw new Unsent(code, message, remedy);
    });
    return { ...(await sendSecure().finally(() => (secure.body = EMPTY))), upgraded: true };
  };
}
