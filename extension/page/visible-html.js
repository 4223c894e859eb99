/**
 * Writes what a page shows as HTML, with its open shadow roots, its frames of the same origin and the present values
 * of its fields. It leaves out scripts, hidden elements and passwords. It runs in the isolated world. The tab gets only
 * this function's source text, so it can use nothing outside itself.
 * @param {number} longest
 * @returns {{url: string, html: string | null}} The HTML is null if it would be longer than the limit.
 */
export function visibleHtml(longest) {
  const LEFT_OUT = /^(script|style|template|noscript|link|meta|object|embed|plaintext|xmp|noembed|noframes|title)$/;
  const VOID = /^(area|br|col|hr|img|input|source|track|wbr)$/;
  const KEPT_ATTRIBUTE =
    /^(id|class|alt|title|role|aria-[a-z]+|name|type|for|form|colspan|rowspan|scope|method|placeholder|datetime|lang|dir|label|start|open|disabled|readonly|required|multiple|itemprop|data-[\w-]+)$/;
  const SECRET_NAME = /token|csrf|xsrf|secret|key|nonce|auth|pass|session/;
  /** @param {string} text */
  const escape = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  // A form's fields hide its own properties, so that form.childNodes can be <input name="childNodes">.
  /** @type {(node: Node, name: string) => any} */
  const property = (node, name) => Reflect.get(Element.prototype, name, node);

  /**
   * Tells whether text is drawn as dots.
   * @param {CSSStyleDeclaration} style
   */
  const isMasked = (style) => /disc|circle|square/.test(style.getPropertyValue('-webkit-text-security'));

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

  /**
   * @param {Element} element
   * @param {string} tag
   */
  function attributesOf(element, tag) {
    const field = /** @type {HTMLInputElement & HTMLOptionElement} */ (element);
    const isSecret = isPasswordField(element);
    const pairs = [];
    for (const { name, value } of property(element, 'attributes')) {
      const isPrivate = name.startsWith('data-') && (isSecret || SECRET_NAME.test(name) || value.length > 200);
      if (KEPT_ATTRIBUTE.test(name) && !isPrivate) pairs.push([name, value]);
      if (!/^(href|src|action|data-src)$/.test(name) || /^\s*(data|blob|javascript):/i.test(value)) continue;
      const url = URL.parse(value, property(element, 'baseURI'));
      if (url) pairs.unshift([name, url.href]);
    }
    if (/^(input|option|button)$/.test(tag) && !isSecret && field.type !== 'file') pairs.push(['value', field.value]);
    if (tag === 'input' && field.checked) pairs.push(['checked', '']);
    if (tag === 'option' && field.selected) pairs.push(['selected', '']);
    return pairs.map(([name, value]) => ` ${name}="${escape(value)}"`).join('');
  }

  /**
   * Returns the nodes that are drawn inside an element.
   * @param {Element} element
   * @param {string} tag
   * @param {CSSStyleDeclaration} style
   * @returns {(Node | string)[]}
   */
  function contentOf(element, tag, style) {
    const any = /** @type {any} */ (element);
    if (tag === 'iframe' || tag === 'frame')
      return style.visibility === 'visible' && any.contentDocument?.body ? [any.contentDocument.body] : [];
    if (tag === 'textarea') return isPasswordField(element) ? [] : [`\n${escape(any.value)}`];
    if (tag === 'slot' && any.assignedNodes?.().length > 0) return any.assignedNodes();
    if (tag === 'details' && !any.open) return [...element.children].filter(({ localName }) => localName === 'summary');
    if (tag === 'svg')
      return [...element.querySelectorAll('text, :scope > title')].map(
        ({ textContent }) => ` ${escape(textContent ?? '')} `,
      );
    if (style.contentVisibility === 'hidden' || /^(canvas|video|audio)$/.test(tag)) return [];
    return [...property(property(element, 'shadowRoot') ?? element, 'childNodes')];
  }

  let html = `<!DOCTYPE html><html data-tabwire-rendered><head><meta charset="utf-8"><title>${escape(document.title)}</title></head><body>`;
  // It keeps its own stack, so a deep page cannot overflow the engine's. A string on the stack is finished HTML.
  /** @type {(Node | string)[]} */
  const stack = ['</body></html>', document.body ?? ''];
  for (let next; (next = stack.pop()) !== undefined;) {
    if (html.length > longest) return { url: location.href, html: null };
    if (typeof next === 'string') {
      html += next;
      continue;
    }
    const element = /** @type {Element} */ (next);
    const [tag, style] = [property(element, 'localName'), getComputedStyle(element)];
    if (LEFT_OUT.test(tag) || style.display === 'none') continue;
    const isDrawn = style.visibility === 'visible';
    const name = /^(body|frameset|i?frame|html|head)$/.test(tag)
      ? 'div'
      : /^(svg|math|slot)$|[^\w-]/.test(tag)
        ? 'span'
        : tag;
    // A style can set apart two elements that the HTML runs together.
    const gap =
      style.display === 'inline' || style.display === 'contents' || style.whiteSpace.startsWith('pre') ? '' : ' ';
    if (isDrawn) html += `${gap}<${name}${attributesOf(element, tag)}>`;
    if (VOID.test(tag)) continue;
    if (isDrawn) stack.push(`</${name}>${gap}`);
    const showsText = isDrawn && !isMasked(style);
    // A child of an element that is not drawn can still make itself visible.
    for (const child of contentOf(element, tag, style).reverse()) {
      const type = typeof child === 'string' ? 0 : property(child, 'nodeType');
      if (type === Node.ELEMENT_NODE) stack.push(child);
      else if (showsText && typeof child === 'string') stack.push(child);
      else if (showsText && type === Node.TEXT_NODE) stack.push(escape(/** @type {Text} */ (child).data));
    }
  }
  return { url: location.href, html: html.length > longest ? null : html };
}
