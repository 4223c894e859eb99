// The card that asks for a timed grant ahead of a job.

/** @import {GrantCard, Row, View} from '../../core/stored/records.js' */
import { Sender } from '../parts/background-port.js';
import { actions, askingFrame, claim, noteField } from './card.js';
import { valueTable } from './request-parts.js';
import { guardClicks } from '../parts/click-guard.js';
import { button, el, field, literals, select, untrusted } from '../parts/dom.js';
import { MINUTE, formatDuration } from '../parts/format.js';
import { domainWarnings } from '../parts/scope-text.js';

const DURATIONS = [5, 15, 30, 60, 120, 240, 480].map((minutes) => minutes * MINUTE);

const DOMAINS_IN_HEADING = 2;

const COVERS = {
  read: 'Until the time is up, you will not be asked when it reads. Changes are not included.',
  write:
    'Until the time is up, you will not be asked when it reads or changes things. What may be hard to undo, such as deleting, is not included.',
};

/**
 * @param {GrantCard} card
 * @param {View['sites']} sites
 */
export function grantCard(card, sites) {
  const site = sites.find(({ id }) => id === card.site);
  const sender = new Sender();
  const note = noteField();
  const narrowing = narrowingFields(card);
  const choices = [...new Set([...DURATIONS, card.duration])].sort((a, b) => a - b);
  const duration = select(
    choices.map((choice) => [String(choice), formatDuration(choice)]),
    String(card.duration),
  );

  const terms = el('div');
  const showTerms = () => terms.replaceChildren(termsTable(narrowing.read()) || '');
  narrowing.element.addEventListener('input', () => guardClicks(showTerms));
  showTerms();

  const answer = () => ({ card: card.id, note: note.read() });
  const allow = button(
    '',
    () => {
      const chosen = { duration: Number(duration.value), ...narrowing.read() };
      void sender.send({ do: 'allowTimed', ...answer(), ...chosen });
    },
    'primary',
  );
  const nameButton = () => (allow.textContent = `Allow for ${formatDuration(Number(duration.value))}`);
  duration.addEventListener('change', nameButton);
  nameButton();

  const domains = site?.scope.domains ?? [];
  const where = el('strong', {}, untrusted(domains.slice(0, DOMAINS_IN_HEADING).join(', ') || card.name));
  const others = domains.slice(DOMAINS_IN_HEADING);
  return askingFrame(
    card,
    el('span', {}, where, others.length > 0 && ` and ${others.length} more`),
    el('p', {}, COVERS[card.class]),
    ...(site ? domainWarnings(site.scope) : []),
    terms,
    claim(card.reason),
    field('Duration', duration),
    narrowing.element,
    others.length > 0 && el('p', { class: 'meta' }, 'It also covers ', ...literals(others)),
    note.element,
    actions(
      allow,
      button('Deny', () => void sender.send({ do: 'deny', ...answer() })),
    ),
    sender.problem,
  );
}

/** @param {{paths: string[], tools: string[]}} terms */
function termsTable({ paths, tools }) {
  /** @type {(label: string, texts: string[]) => Row} */
  const row = (label, texts) => ({ label, values: texts.map((text) => ({ text })), more: 0 });
  const where = paths.length > 0 ? row('Only under', paths) : row('Where', ['Anywhere on the site']);
  return valueTable(tools.length > 0 ? [where, row('Only its tools', tools)] : [where]);
}

/**
 * The fields that narrow a timed grant.
 * @param {{paths: string[], tools: string[]}} asked
 */
function narrowingFields(asked) {
  const paths = lineField(asked.paths, '/api/cart');
  const tools = lineField(asked.tools, 'add_to_cart');
  const element = el(
    'details',
    { class: 'narrowing' },
    el('summary', {}, 'Limit what it covers'),
    field(
      'Only these paths',
      paths,
      'The parts of the site that it may use, one on each line. Each includes all below it.',
    ),
    field('Only these tools', tools, 'One on each line. The program names its own tools, so this rests on its word.'),
  );
  return { element, read: () => ({ paths: linesOf(paths), tools: linesOf(tools) }) };
}

/**
 * @param {string[]} lines
 * @param {string} example
 */
function lineField(lines, example) {
  const rows = String(Math.max(lines.length + 1, 2));
  const placeholder = `Any. For example: ${example}`;
  return el('textarea', { rows, placeholder, wrap: 'off', spellcheck: 'false' }, lines.join('\n'));
}

/** @param {HTMLTextAreaElement} area */
function linesOf(area) {
  return area.value
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}
