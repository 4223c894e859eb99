// The dashboard's settings.

/** @import {Command, View} from '../../core/stored/records.js' */
import { Sender } from '../parts/background-port.js';
import { el, field, idOf, setText } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { shortcutLine } from './shortcut.js';

/** @typedef {Required<import('../parts/keyed-list.js').Item>} Setting */

/** @returns {Setting[]} */
export function allSettings() {
  return [
    switchSetting(
      'Keep values in the history',
      'The history keeps what a change’s card shows, such as the subject of a new issue, but never a password. ' +
        'With this off, new entries have no values. To delete earlier ones, clear the history.',
      'keepValues',
      ({ browser }) => browser.keepsValues,
    ),
    switchSetting(
      'Stay awake',
      'Staying awake costs a little memory and power. With this off, tabwire sleeps about 30 seconds after the ' +
        'last program has left. Programs then cannot reach this browser until you open the popup.',
      'stayAwake',
      ({ browser }) => browser.staysAwake,
    ),
    { element: el('div', { class: 'setting' }, shortcutLine()), update: () => {} },
    nameSetting(),
    portSetting(),
  ];
}

/** @returns {Setting} */
function nameSetting() {
  const input = el('input', { type: 'text', maxlength: '64', required: '', autocomplete: 'off' });
  const form = settingForm('Browser name', input, (name) => ({ do: 'rename', name }));
  return {
    element: form.element,
    update: ({ browser }) =>
      form.show(browser.name, `Programs choose this browser by its name or its ID, ${browser.id}.`),
  };
}

/** @returns {Setting} */
function portSetting() {
  const input = el('input', { type: 'number', min: '1', max: '65535' });
  const form = settingForm('Port', input, (port) => ({ do: 'setPort', port: Number(port) }));
  /** @param {View} view */
  function update({ link: { connected, clients, port, installedPort } }) {
    const state = connected
      ? `Connected on port ${port}, with ${count(clients, 'program')}.`
      : `No program is on port ${port}.`;
    form.show(String(port), `${state} It must match TABWIRE_PORT. Save it empty to go back to ${installedPort}.`);
  }
  return { element: form.element, update };
}

/**
 * @param {string} label
 * @param {string} help
 * @param {'stayAwake' | 'keepValues'} command
 * @param {(view: View) => boolean} isOn
 * @returns {Setting}
 */
function switchSetting(label, help, command, isOn) {
  const sender = new Sender();
  const hint = el('p', { class: 'hint' }, help);
  const toggle = el('button', { type: 'button', role: 'switch', 'aria-describedby': idOf(hint) }, label);
  toggle.addEventListener('click', () => {
    void sender.send({ do: command, on: toggle.getAttribute('aria-checked') !== 'true' });
  });
  return {
    element: el('div', { class: 'setting' }, toggle, hint, sender.problem),
    update: (view) => toggle.setAttribute('aria-checked', String(isOn(view))),
  };
}

/**
 * @param {string} label
 * @param {HTMLInputElement} input
 * @param {(value: string) => Command} command
 */
function settingForm(label, input, command) {
  const sender = new Sender();
  const hint = el('span');
  const saved = el('span', { class: 'saved', role: 'status' });
  const save = el('button', { 'aria-label': `Save ${label.toLowerCase()}` }, 'Save');
  const row = el('div', { class: 'row' }, field(label, input), save);
  const element = el('form', { class: 'setting' }, row, el('p', { class: 'hint' }, saved, hint), sender.problem);

  let stored = '';
  let edited = false;
  input.addEventListener('input', () => {
    edited = true;
    setText(saved, '');
  });
  element.addEventListener('submit', async (event) => {
    event.preventDefault();
    const typed = input.value;
    if (!(await sender.send(command(typed.trim()))) || input.value !== typed) return;
    edited = false;
    input.value = typed.trim() || stored;
    setText(saved, 'Saved. ');
  });

  /** @type {(value: string, help: string) => void} */
  const show = (value, help) => {
    stored = value;
    if (!edited && input.value !== value) input.value = value;
    setText(hint, help);
  };
  return { element, show };
}
