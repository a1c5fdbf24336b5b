// What all charts share: each collector's look, axes, and the frame around a chart.
'use strict';

/** @typedef {{colour: string, shape: string, hollow: boolean}} Look */

/**
 * @typedef {object} Drawing
 * @property {string} title
 * @property {'line' | 'bar'} type
 * @property {Json[]} datasets
 * @property {Json} scales
 * @property {(item: Json) => string | string[]} tooltip
 * @property {string[]} headings  Of the table that says the same as the chart.
 * @property {Content[][]} rows
 * @property {string[]} [labels]  One for each bar.
 * @property {Json[]} [plugins]
 * @property {Json[]} [legend]  Its entries, if they are not the data sets.
 */

const INK = '#1b1f24';
const GRID = '#e3e6ea';
const FONT = 'system-ui, sans-serif';

// No two share a marker, so that they differ in grey and to the colour-blind too.
/** @type {Map<string, Look>} */
const LOOKS = new Map([
  ['mark-sweep', { colour: '#0062b0', shape: 'circle', hollow: false }],
  ['mark-split', { colour: '#3fb0e8', shape: 'circle', hollow: true }],
  ['linear-mark', { colour: '#6f3fc4', shape: 'crossRot', hollow: true }],
  ['immix', { colour: '#e06c00', shape: 'rect', hollow: false }],
  ['sticky-immix', { colour: '#d1a500', shape: 'rect', hollow: true }],
  ['gen-immix', { colour: '#8a5a00', shape: 'rectRounded', hollow: false }],
  ['rc-immix', { colour: '#c4161c', shape: 'rectRot', hollow: false }],
  ['rc', { colour: '#e86fb7', shape: 'rectRot', hollow: true }],
  ['copy', { colour: '#7fb52a', shape: 'triangle', hollow: true }],
  ['generational', { colour: '#00805e', shape: 'triangle', hollow: false }],
  ['mark-compact', { colour: '#7a4a25', shape: 'cross', hollow: true }],
  ['semispace', { colour: '#00a3a3', shape: 'line', hollow: true }],
  ['bdw', { colour: '#27348b', shape: 'dash', hollow: true }],
  ['zero', { colour: '#858c95', shape: 'rectRounded', hollow: true }],
  ['auto', { colour: '#111111', shape: 'star', hollow: true }],
]);

/** @type {(name: string) => string} */
function colourFromName(name) {
  const hue = [...name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 360, 0);
  return `hsl(${hue}, 55%, 42%)`;
}

/** @type {(collector: string) => Look} */
const lookOf = collector =>
  LOOKS.get(collector) ?? { colour: colourFromName(collector), shape: 'rectRounded', hollow: false };

/** @type {(collector: string, data: Point[]) => Json} */
function collectorLine(collector, data) {
  const { colour, shape, hollow } = lookOf(collector);
  return {
    label: collector, data, borderColor: colour, backgroundColor: hollow ? '#fff' : colour,
    borderWidth: 2.5, pointStyle: shape, pointRadius: 7, pointHoverRadius: 9, pointBorderWidth: 2.5,
    pointHoverBorderWidth: 2.5, clip: 12,
  };
}

/** @type {(text: string, colour: string, pointStyle: string | HTMLElement) => Json} */
const legendEntry = (text, colour, pointStyle) =>
  ({ text, strokeStyle: colour, fillStyle: colour, fontColor: INK, lineWidth: 3, pointStyle });

/**
 * A small picture to stand before a word.
 * @type {(paint: (context: CanvasRenderingContext2D, side: number) => void) => HTMLElement}
 */
function swatch(paint) {
  const canvas = element('canvas', { class: 'marker', width: '40', height: '40', 'aria-hidden': 'true' });
  paint(canvas.getContext('2d'), canvas.width);
  return canvas;
}

/** @type {(collector: string) => HTMLElement} */
function markedName(collector) {
  const { colour, shape, hollow } = lookOf(collector);
  return element('span', {}, swatch((context, side) => {
    Object.assign(context, { strokeStyle: colour, fillStyle: hollow ? '#fff' : colour, lineWidth: 5 });
    Chart.helpers.drawPoint(context, { pointStyle: shape, radius: 15, borderWidth: 5 }, side / 2, side / 2);
  }), collector);
}

/** @type {(title: string, settings?: Json) => Json} */
function axis(title, settings = {}) {
  return {
    type: 'linear',
    title: { display: title !== '', text: title, font: { weight: '600' } },
    grid: { color: GRID, borderColor: INK },
    ...settings,
  };
}

/**
 * From zero, with round ticks in the unit that suits the largest value.
 * @type {(title: string, units: Unit[], largest: number) => Json}
 */
function amountAxis(title, units, largest) {
  const unit = unitFor(units, largest);
  const span = largest / unit.size || 1;
  const decade = 10 ** Math.floor(Math.log10(span / 8));
  const step = unit.size * decade * ([1, 2, 5].find(n => n * decade >= span / 8) ?? 10);
  const steps = Math.ceil(span * unit.size / step);
  return axis(`${title} (${unit.name})`, {
    min: 0,
    max: steps * step,
    ...ticksAt(Array.from({ length: steps + 1 }, (_, i) => i * step),
      value => threeDigits(value / unit.size)),
  });
}

/** @type {(values: number[], label: (value: number) => string | string[]) => Json} */
function ticksAt(values, label) {
  return {
    afterBuildTicks: (/** @type {Json} */ scale) => {
      scale.ticks = values.filter(value => value <= scale.max).map(value => ({ value }));
    },
    ticks: { callback: label, maxRotation: 0, autoSkipPadding: 10 },
  };
}

/** @type {(title: string, shortest: number, longest: number) => Json} */
function logarithmicTimeAxis(title, shortest, longest) {
  const rounds = [];
  for (let power = Math.floor(Math.log10(shortest)) - 1; 10 ** power < longest * 100; power++)
    rounds.push(...[1, 2, 5].map(digit => ({ digit, value: Number(`${digit}e${power}`) })));
  const min = greatest(rounds.map(round => round.value).filter(value => value <= shortest));
  const max = least(rounds.map(round => round.value).filter(value => value > longest));
  const ticks = rounds.filter(({ digit, value }) =>
    value >= min && value <= max && (digit === 1 || max / min <= 1000));
  return axis(`${title} (logarithmic)`,
    { type: 'logarithmic', min, max, ...ticksAt(ticks.map(tick => tick.value), formatTime) });
}

/** @type {(title: string) => Json} */
const percentAxis = title =>
  axis(`${title} (%)`, { min: 0, max: 100, ...ticksAt([0, 25, 50, 75, 100], String) });

const barNamesAxis = () => axis('', {
  type: 'category', stacked: true, grid: { display: false, borderColor: INK }, ticks: { autoSkip: false },
});

// Without it a saved picture would be transparent.
const WHITE_GROUND = {
  id: 'ground',
  beforeDraw(/** @type {Json} */ { ctx, width, height }) {
    ctx.save();
    ctx.fillStyle = '#fff';
    ctx.fillRect(0, 0, width, height);
    ctx.restore();
  },
};

const isNarrow = () => document.body.clientWidth < 700;

/** @type {(drawing: Drawing) => Json} */
function chartOptions({ title, type, datasets, scales, tooltip, legend }) {
  const labels = { usePointStyle: true, boxHeight: isNarrow() ? 8 : 12, padding: isNarrow() ? 8 : 14 };
  return {
    animation: false,
    maintainAspectRatio: false,
    devicePixelRatio: Math.max(2, devicePixelRatio),
    indexAxis: type === 'bar' ? 'y' : 'x',
    interaction: { mode: 'nearest', axis: 'xy', intersect: type === 'bar' },
    layout: { padding: { right: 12 } },
    scales,
    plugins: {
      title: { display: true, text: title, padding: { top: 4, bottom: 18 } },
      legend: {
        display: Boolean(legend) || datasets.every(dataset => dataset.label),
        position: isNarrow() || type === 'bar' ? 'bottom' : 'right',
        labels: legend ? { ...labels, generateLabels: () => legend } : labels,
        ...(legend && { onClick: null }),
      },
      tooltip: { usePointStyle: true, callbacks: { title: () => '', label: tooltip } },
    },
  };
}

/** @type {(canvas: HTMLCanvasElement, name: string) => HTMLElement} */
function saveButton(canvas, name) {
  const button = element('button', { type: 'button', class: 'save' }, 'Save as PNG');
  button.onclick = () => element('a', { href: canvas.toDataURL(), download: `${name}.png` }).click();
  return button;
}

/**
 * Replaces what a figure shows with a chart, its table and remarks; with remarks alone if there is
 * nothing to draw.
 * @type {(id: string, drawing: Drawing | null, remarks: string[]) => void}
 */
function showFigure(id, drawing, remarks) {
  const figure = byId(id);
  const caption = figure.querySelector('figcaption');
  const remark = element('p', { class: 'remark' }, remarks.filter(Boolean).join(' '));
  Chart.getChart(`${id}-canvas`)?.destroy();
  caption.hidden = !drawing;
  figure.replaceChildren(caption, remark);
  if (!drawing) return;

  const { title, type, labels, datasets, headings, rows, plugins = [] } = drawing;
  const canvas = element('canvas',
    { id: `${id}-canvas`, role: 'img', 'aria-label': `${title}. A table of the figures follows.` });
  const plot = element('div', { class: 'plot' }, canvas);
  if (labels) plot.style.height = `${11 + 2.1 * labels.length}rem`;
  const table = scrollingTable(title, headings, element('tbody', {}, ...rows.map(tableRow)));
  remark.before(plot);
  remark.after(element('div', { class: 'extras' },
    element('details', {}, element('summary', {}, 'The figures'), table), saveButton(canvas, id)));

  Object.assign(Chart.defaults.font, { family: FONT, size: isNarrow() ? 12 : 18 });
  Chart.defaults.color = INK;
  new Chart(canvas, {
    type, data: { labels, datasets }, options: chartOptions(drawing), plugins: [WHITE_GROUND, ...plugins],
  });
}
