// The calendar days of the history, in the user's time zone, and the ways in which people type one.

/** @typedef {(day: Date) => boolean} DayTest A day is given as its midnight. */

/** @param {number} time */
export function dayOf(time, daysLater = 0) {
  const date = new Date(time);
  return new Date(date.getFullYear(), date.getMonth(), date.getDate() + daysLater);
}

/** @type {(options: Intl.DateTimeFormatOptions, count: number, date: (index: number) => Date) => string[][]} */
function namesOf(options, count, date) {
  const formats = ['en', undefined].map((locale) => new Intl.DateTimeFormat(locale, options));
  return Array.from({ length: count }, (_, index) => formats.map((format) => plain(format.format(date(index)))));
}

/**
 * Drops case and accents, which people do not type reliably.
 * @param {string} text
 */
export function plain(text) {
  return (/[^ -~]/.test(text) ? text.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : text).toLowerCase();
}

const MONTHS = namesOf({ month: 'long' }, 12, (index) => new Date(2023, index, 1));
const WEEKDAYS = namesOf({ weekday: 'long' }, 7, (index) => new Date(2023, 0, 1 + index)); // That was a Sunday.

/**
 * Finds a name by three or more of its first letters. It returns -1 if there is none.
 * @param {string[][]} names
 * @param {string} word
 */
const indexIn = (names, word) =>
  word.length < 3 ? -1 : names.findIndex((spellings) => spellings.some((name) => name.startsWith(word)));

const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?\.?`;
const MONTH = String.raw`(?<month>\p{L}+)\.?`;
const YEAR = String.raw`(?<year>\d{4})`;
/** 3/4 can be the third of April or the fourth of March, so it fits two of these, and finds both. */
const SPELLINGS = [
  String.raw`${YEAR}[-/.](?<month>\d\d?)(?:[-/.]${DAY})?`,
  String.raw`${DAY}[-/.](?<month>\d\d?)(?:[-/.](?<year>\d\d|\d{4})|\.)?`,
  String.raw`(?<month>\d\d?)[-/.]${DAY}(?:[-/.](?<year>\d\d|\d{4}))?`,
  `${DAY}(?: of |[ -]?)${MONTH}(?:[ -]${YEAR})?`,
  `${MONTH}(?: ?${DAY})?(?: ${YEAR})?`,
].map((spelling) => new RegExp(`^${spelling}$`, 'u'));

/**
 * @param {string} phrase Plain words with one space between them, such as "23 dec".
 * @param {number} now
 * @returns {DayTest | undefined} Undefined if the phrase is no date.
 */
export function parseDay(phrase, now) {
  const daysAgo = ['today', 'yesterday'].indexOf(phrase);
  if (daysAgo >= 0) return (day) => day.getTime() === dayOf(now, -daysAgo).getTime();
  const weekday = indexIn(WEEKDAYS, phrase);
  /** @type {DayTest[]} */
  const tests = weekday < 0 ? [] : [(day) => day.getDay() === weekday];
  for (const spelling of SPELLINGS) {
    const typed = spelling.exec(phrase)?.groups;
    const month = typed ? Number(typed.month) || indexIn(MONTHS, typed.month) + 1 : 0;
    if (!typed || month < 1 || month > 12) continue;
    tests.push(
      (day) =>
        day.getMonth() + 1 === month &&
        (!typed.day || day.getDate() === Number(typed.day)) &&
        (!typed.year || String(day.getFullYear()).endsWith(typed.year)),
    );
  }
  return tests.length > 0 ? (day) => tests.some((test) => test(day)) : undefined;
}
