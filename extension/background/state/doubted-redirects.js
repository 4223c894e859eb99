// Where the answers to doubtful reads have redirected to. A client sends each hop as a request of its own, and the
// address bar would send no Referer on a later hop either.
import { NEXT_HOP_MS } from '../../core/base/limits.js';

const MOST_REMEMBERED = 256;

export class DoubtedRedirects {
  #clock;
  /** @type {{site: string, url: string, expires: number}[]} */
  #hops = [];

  /** @param {import('./state.js').Clock} clock */
  constructor(clock) {
    this.#clock = clock;
  }

  /**
   * @param {string} site
   * @param {URL} target
   */
  add(site, target) {
    const hop = { site, url: target.href.split('#', 1)[0], expires: this.#clock.now() + NEXT_HOP_MS };
    if (this.#hops.push(hop) > MOST_REMEMBERED) this.#hops.shift();
  }

  /**
   * Tells whether a request is such a hop. Each redirect counts for one request.
   * @param {string} site
   * @param {URL} url
   */
  take(site, { href }) {
    const now = this.#clock.now();
    const index = this.#hops.findIndex((hop) => hop.url === href && hop.site === site && hop.expires > now);
    if (index >= 0) this.#hops.splice(index, 1);
    return index >= 0;
  }
}
