// Numbers as words, and elements whose strings always stay text.
'use strict';

/** @typedef {{name: string, size: number}} Unit */
/** @typedef {Node | string} Content */

const TIME_UNITS = [{ name: 'µs', size: 1e-6 }, { name: 'ms', size: 1e-3 }, { name: 's', size: 1 }];
const SIZE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'].map((name, i) => ({ name, size: 1024 ** i }));
const OUTCOMES = new Map([
  ['error', 'failed'],
  ['out-of-memory', 'out of memory'],
  ['timeout', 'timed out'],
  ['different-output', 'printed something else'],
  ['cut-short', 'cut short'],
]);

/** @type {(units: Unit[], value: number) => Unit} */
const unitFor = (units, value) => units.filter(unit => value >= unit.size * 0.9995).pop() ?? units[0];

/** @type {(value: number) => string} */
const formatCount = value => value.toLocaleString('en');
/** @type {(value: number) => string} */
const threeDigits = value => formatCount(value >= 100 ? Math.round(value) : +value.toPrecision(3));

/** @type {(units: Unit[], value: number) => string} */
function formatIn(units, value) {
  const unit = unitFor(units, value);
  return value === 0 ? '0' : `${threeDigits(value / unit.size)} ${unit.name}`;
}

/** @type {(seconds: number) => string} */
const formatTime = seconds => formatIn(TIME_UNITS, seconds);
/** @type {(bytes: number) => string} */
const formatSize = bytes => formatIn(SIZE_UNITS, bytes);
/** @type {(percent: number) => string} */
const formatPercent = percent => `${+percent.toFixed(1)}%`;
/** @type {(count: number, noun: string, plural?: string) => string} */
const counted = (count, noun, plural = `${noun}s`) =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;
/** @type {(outcome: string) => string} */
const outcomeName = outcome => OUTCOMES.get(outcome) ?? outcome;
/** @type {(label: string) => boolean} */
const isMultiple = label => /^[\d.]+x$/.test(label);

/** @type {(item: {heap: number, heapLabel: string}) => string} */
function heapName({ heap, heapLabel }) {
  if (heap === 0) return 'growing heap';
  return `${formatSize(heap)} heap${isMultiple(heapLabel) ? ` (${heapLabel})` : ''}`;
}

/** @type {(run: Run) => string} */
function runName(run) {
  const parts = [run.collector, heapName(run), run.name];
  if (run.outcome !== 'ok') parts.push(outcomeName(run.outcome));
  return parts.filter(Boolean).join(', ');
}

/** @type {(pairs: Json) => string} */
const formatPairs = pairs =>
  Object.entries(pairs).map(([name, value]) => `${name}=${asText(value)}`).join(', ');

/** @type {(id: string) => any} */
const byId = id => document.getElementById(id);

/** @type {(tag: string, attributes?: Record<string, string>, ...children: Content[]) => any} */
function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @type {(row: Content[]) => HTMLElement} */
function tableRow([heading, ...cells]) {
  return element('tr', {}, element('th', { scope: 'row' }, heading),
    ...cells.map(cell => element('td', {}, cell)));
}

/**
 * A table in a box that scrolls sideways, also by keyboard, where the window is too narrow.
 * @type {(label: string, headings: string[], ...bodies: HTMLElement[]) => HTMLElement}
 */
function scrollingTable(label, headings, ...bodies) {
  const head = element('tr', {}, ...headings.map(text => element('th', { scope: 'col' }, text)));
  return element('div', { class: 'scroll', tabindex: '0', role: 'region', 'aria-label': label },
    element('table', {}, element('thead', {}, head), ...bodies));
}
