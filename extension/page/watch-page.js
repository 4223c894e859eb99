// Runs in each page of the watched domains while tabwire learns, in the isolated world. It tells the background what
// the page holds, which forms it has and what the user types. It changes nothing, and it ends when its port closes.
// It is a classic script, as a content script must be, so it can import nothing.

/** @import {Holding, PageReport, SeenForm} from '../core/learn/observations.js' */
/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement | HTMLButtonElement} Control */

(() => {
  const scope = /** @type {{isWatchedByTabwire?: boolean}} */ (globalThis);
  if (scope.isWatchedByTabwire || window.origin !== location.origin) return;
  scope.isWatchedByTabwire = true;

  const LONGEST_VALUE = 128 << 10;
  const MOST_PER_KIND = 300;
  const MOST_ELEMENTS = 5000;
  /** After a look, the next one waits this many times as long as it took, so that the page stays responsive. */
  const REST_FACTOR = 20;
  const SHORTEST_REST_MS = 200;
  const TOKEN_WORD = /csrf|xsrf|token|nonce|auth|key|sess|secret|crumb|jwt|header/i;

  const port = chrome.runtime.connect({ name: 'learn' });
  const over = new AbortController();
  const loadedAs = withoutFragment(performance.getEntriesByType('navigation')[0]?.name || location.href);
  /** @type {Set<string>} */
  const reported = new Set();
  /** @type {WeakSet<Element>} */
  const readScripts = new WeakSet();
  /** A field stays here after "show password" has changed its type. @type {WeakSet<Element>} */
  const passwordFields = new WeakSet();
  /** @type {Set<HTMLElement>} */
  const edited = new Set();
  let restUntil = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let nextLook;

  /** @param {string} url */
  function withoutFragment(url) {
    return url.split('#', 1)[0];
  }

  /**
   * Sends what has not been sent yet.
   * @param {PageReport} report
   */
  function send(report) {
    if (over.signal.aborted) return;
    if (reported.size > 5000) reported.clear();
    const fresh = Object.entries(report).map(([kind, items]) => {
      const keyOf = (/** @type {unknown} */ item) => kind + JSON.stringify(item);
      return [kind, items.filter((item) => !reported.has(keyOf(item)) && reported.add(keyOf(item)))];
    });
    if (fresh.some(([, items]) => items.length > 0)) port.postMessage(Object.fromEntries(fresh));
  }

  /**
   * Tells whether a field holds a password or a one-time code. A page that shows a password on request makes its field
   * one of plain text, so the field's names count too. test/password-field.test.js keeps the copies of this the same.
   * @param {Element} element
   */
  function isPasswordField(element) {
    if (element.localName !== 'input' && element.localName !== 'textarea') return false;
    const hints = ['type', 'name', 'id', 'autocomplete'].map((name) => element.getAttribute(name) ?? '');
    if (element.localName === 'input' && /^(hidden|checkbox|radio|submit|button)$/i.test(hints[0])) return false;
    const words = hints
      .join(' ')
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '_');
    const PASSWORD_NAME =
      /passw|passphrase|pass_?code|one_?time|two_?factor|(verification|verify|confirmation|security|recovery|backup|sms|auth|authenticator|login)_?code|(^|_)(pass|pwd?|pin|[th]?otp|mfa|2fa|cv[vc]|cc_csc|cc_number)\d?(_|$)/;
    return (
      PASSWORD_NAME.test(words) ||
      /disc|circle|square/.test(getComputedStyle(element).getPropertyValue('-webkit-text-security'))
    );
  }

  /** @param {Element} element */
  function isPassword(element) {
    if (isPasswordField(element)) passwordFields.add(element);
    return passwordFields.has(element);
  }

  function sendEntries() {
    /** @param {HTMLElement} element */
    const textOf = (element) => ('value' in element ? String(element.value) : (element.textContent ?? ''));
    const fields = [...document.querySelectorAll('input, textarea')].slice(0, MOST_ELEMENTS);
    /** A script may have filled it, so a short value says nothing. @param {HTMLInputElement} field */
    const isFilled = (field) =>
      !/^(hidden|checkbox|radio|file|color|range)$/.test(field.type) &&
      field.value !== field.defaultValue &&
      field.value.length > 3;
    const changed = /** @type {HTMLInputElement[]} */ (fields).filter(
      (field) => isPassword(field) || field.maxLength === 1 || isFilled(field),
    );
    const elements = [...changed, ...edited];
    edited.clear();
    const passwords = elements.filter(isPassword).map(textOf);
    // A one-time code often has one box for each digit.
    const digits = changed.filter((field) => field.maxLength === 1 || (isPassword(field) && field.value.length === 1));
    send({
      passwords: [...passwords, digits.map(textOf).join('')]
        .filter((text) => text.length >= 3)
        .map((text) => text.slice(0, 1000)),
      typed: elements
        .filter((element) => !isPassword(element))
        .map((element) => textOf(element).trim().slice(0, 500))
        .filter(Boolean),
    });
  }

  /** @returns {Holding[]} */
  function stored() {
    try {
      const cookies = document.cookie.split('; ').map((pair) => pair.split(/=(.*)/s, 2));
      /** @type {[Holding['from'], string[][]][]} */
      const kinds = [
        ['cookie', cookies],
        ['local_storage', Object.entries(localStorage)],
        ['session_storage', Object.entries(sessionStorage)],
      ];
      return kinds.flatMap(([from, items]) =>
        items.slice(0, MOST_PER_KIND).map(([name, text = '']) => ({ from, name, text, page: loadedAs })),
      );
    } catch {
      return []; // The user has blocked this site's storage.
    }
  }

  /** @param {Element} element */
  function selectorOf(element) {
    // A form's field can hide any of the form's properties, such as id, so only attributes are read.
    const [tag, id, name] = [
      element instanceof HTMLFormElement ? 'form' : element.localName,
      element.getAttribute('id'),
      element.getAttribute('name'),
    ];
    if (id && /^[a-z][a-z_-]*\d?$/i.test(id)) return `${tag}#${id}`;
    return name && /^[\w-]+$/.test(name) ? `${tag}[name="${name}"]` : tag;
  }

  /**
   * @param {HTMLFormElement} form
   * @param {Control[]} controls
   */
  function formSelectorOf(form, controls) {
    const names = controls
      .toSorted((a, b) => Number(a.type === 'hidden') - Number(b.type === 'hidden'))
      .map(({ name }) => name);
    const selectors = [
      ...(selectorOf(form) === 'form' ? [] : [selectorOf(form)]),
      ...names.slice(0, 10).map((name) => `form:has([name=${JSON.stringify(name)}])`),
      `form[action=${JSON.stringify(form.getAttribute('action') ?? '')}]`,
    ];
    return selectors.find((selector) => document.querySelector(selector) === form) ?? '';
  }

  /** A field that the user cannot see may be a trap for robots. @param {Control} control */
  const isOffered = (control) => control.type === 'submit' || control.checkVisibility();

  /** @returns {{forms: SeenForm[], holdings: Holding[]}} */
  function formsAndInputs() {
    const page = withoutFragment(location.href);
    const controls = /** @type {Control[]} */ ([
      ...document.querySelectorAll(':is(input, textarea, select, button)[name]'),
    ]).slice(0, MOST_ELEMENTS);
    const selectors = new Map();
    const forms = [...Map.groupBy(controls, (control) => control.form)].slice(0, 50).flatMap(([form, own]) => {
      if (!form) return [];
      const selector = formSelectorOf(form, own);
      selectors.set(form, selector);
      const action = URL.parse(form.getAttribute('action') || page, document.baseURI);
      if (!selector || !action || form.getAttribute('method')?.toLowerCase() !== 'post') return [];
      const types = new Map(own.map((control) => [control.name, isOffered(control) ? control.type : 'hidden']));
      const fields = [...types].slice(0, MOST_PER_KIND).map(([name, type]) => ({ name, type }));
      return [{ page, action: withoutFragment(action.href), selector, fields }];
    });
    const hidden = controls.filter(({ type }) => type === 'hidden').slice(0, MOST_PER_KIND);
    const byName = Map.groupBy(hidden, ({ name }) => name);
    /** @type {Holding[]} */
    const holdings = hidden.map(({ name, value: text, form }) => {
      const namesakes = byName.get(name) ?? [];
      const varies = namesakes.some(({ value }) => value !== text);
      if (namesakes[0].value === text) return { from: 'input', name, text, page, varies };
      return {
        from: 'element',
        name: `${selectors.get(form) ?? ''} input[name=${JSON.stringify(name)}]`.trim(),
        text,
        page,
        varies,
      };
    });
    return { forms, holdings };
  }

  /** @returns {Holding[]} */
  function markup() {
    /** @type {Holding[]} */
    const found = [...document.querySelectorAll('meta')].map(({ name, content }) => ({
      from: 'meta',
      name,
      text: content,
      page: loadedAs,
    }));
    const elements = document.querySelectorAll('*');
    const attributes = new Set();
    for (let i = 0; i < Math.min(elements.length, MOST_ELEMENTS) && found.length < MOST_PER_KIND; i++) {
      const element = elements[i];
      if (element instanceof HTMLFormElement || isPassword(element)) continue;
      const isNamed = TOKEN_WORD.test(element.id);
      for (const attribute of element.getAttributeNames()) {
        const text = element.getAttribute(attribute) ?? '';
        const isData =
          /^(data|hx)-[\w-]+$/.test(attribute) &&
          (TOKEN_WORD.test(attribute) || /^(\{.*\}|(?=.*\d)[\w+/=.:-]{16,})$/s.test(text));
        const name = isData ? `${selectorOf(element)}[${attribute}]` : selectorOf(element);
        if (!(isData || (isNamed && /^(value|content)$/.test(attribute))) || attributes.has(name)) continue;
        attributes.add(name);
        found.push({ from: 'element', name, attribute, text, page: loadedAs });
      }
      const holdsText =
        element.id && element.childElementCount === 0 && (isNamed || element.matches('script[type*=json], [hidden]'));
      if (holdsText)
        found.push({
          from: 'element',
          name: `#${CSS.escape(element.id)}`,
          text: element.textContent?.trim() ?? '',
          page: loadedAs,
        });
    }
    return found;
  }

  /** Finds the strings that inline scripts give a name to, as in csrfToken: 'abc'. @returns {Holding[]} */
  function scriptStrings() {
    const scripts = [...document.scripts].filter((script) => !script.src && !readScripts.has(script));
    if (document.readyState !== 'loading') for (const script of scripts) readScripts.add(script);
    const pattern = /(?<![\w$-])(["']?[\w$-]{2,40}["']?\s{0,3}[:=(,]\s{0,3}(["']))([!#-&(-[\]-~]{8,4096})\2/g;
    return scripts
      .flatMap(({ text }) => [...text.slice(0, 1 << 20).matchAll(pattern)])
      .filter(([, name, , text]) => TOKEN_WORD.test(name) || /^(?=.*\d)[\w+/=.:-]{16,}$/.test(text))
      .sort((a, b) => Number(TOKEN_WORD.test(b[1])) - Number(TOKEN_WORD.test(a[1])))
      .slice(0, MOST_PER_KIND)
      .map(([, name, , text]) => ({ from: 'script', name, text, page: loadedAs }));
  }

  function look() {
    const started = performance.now();
    clearTimeout(nextLook);
    nextLook = undefined;
    sendEntries();
    const { forms, holdings } = formsAndInputs();
    const all = [...stored(), ...holdings, ...markup(), ...scriptStrings()];
    send({ forms, holdings: all.filter(({ name, text }) => name && text.length >= 4 && text.length <= LONGEST_VALUE) });
    restUntil = performance.now() + Math.max((performance.now() - started) * REST_FACTOR, SHORTEST_REST_MS);
  }

  function lookSoon() {
    const wait = restUntil - performance.now();
    if (wait <= 0) look();
    else nextLook ??= setTimeout(look, wait);
  }

  /** @param {Event} event */
  function noteEdit(event) {
    const [target] = event.composedPath();
    if (!(target instanceof HTMLElement) || target.matches('select, [type=checkbox i], [type=radio i], [type=file i]'))
      return;
    edited.add(target);
    // A page may send a password as it is typed, to rate its strength.
    if (isPassword(target) && 'value' in target && String(target.value).length >= 6) sendEntries();
  }

  // The background cannot see requests to other domains, but the page's own timings name their hosts.
  const timings = new PerformanceObserver((list) => {
    const entries = /** @type {PerformanceResourceTiming[]} */ (list.getEntries());
    const calls = entries.filter(
      ({ initiatorType }) => initiatorType === 'fetch' || initiatorType === 'xmlhttprequest',
    );
    send({ hosts: [...new Set(calls.map(({ name }) => URL.parse(name)?.origin ?? ''))] });
  });

  function stop() {
    over.abort();
    timings.disconnect();
    clearTimeout(nextLook);
    port.disconnect();
    scope.isWatchedByTabwire = false;
  }

  /** @type {(types: string, listener: (event: Event) => void) => void} */
  const on = (types, listener) => {
    for (const type of types.split(' ')) addEventListener(type, listener, { capture: true, signal: over.signal });
  };
  on('input', noteEdit);
  on('change focusout click', sendEntries);
  on('keydown', (event) => /** @type {KeyboardEvent} */ (event).key === 'Enter' && sendEntries());
  on('click', lookSoon);
  // A classic form takes its page away, so these looks cannot wait.
  on('DOMContentLoaded submit pagehide', look);
  on('formdata', lookSoon);
  on('pagehide', stop);
  timings.observe({ type: 'resource', buffered: true });
  port.onDisconnect.addListener(stop);
  port.onMessage.addListener((message) => {
    if (message !== 'last') return lookSoon();
    look();
    stop();
  });
  if (document.readyState !== 'loading') look();
})();
