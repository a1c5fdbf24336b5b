// The charts that set collectors side by side.
'use strict';

/** @typedef {{key: string, name: string, units: Unit[]}} Measure */

/** @type {Measure[]} */
const MEASURES = [
  { key: 'seconds', name: 'Total time', units: TIME_UNITS },
  { key: 'gc_seconds', name: 'Time collecting', units: TIME_UNITS },
  { key: 'pause_max', name: 'Longest pause', units: TIME_UNITS },
  { key: 'peak_resident', name: 'Peak memory', units: SIZE_UNITS },
];

// In the order of a pause. Tracing is blue, copying green and reclaiming warm.
const PHASE_COLOURS = new Map([
  ['roots', '#1b1f24'], ['mark', '#4f9fd8'], ['split', '#24479c'], ['evacuate', '#9fe0e6'],
  ['cards', '#a6d854'], ['copy', '#117733'], ['count', '#cc6677'], ['weak', '#44aa99'],
  ['sweep', '#e6c14f'], ['free', '#e0730f'], ['compact', '#882255'], ['release', '#cdb4f0'],
  ['adopt', '#7b4fc9'], ['resize', '#7a5a3a'], ['other', '#b4b9c0'],
]);

// A logarithmic axis has no place for a pause that the clock saw as zero.
const SHORTEST_DRAWN = 1e-7;

/** @type {(lead: string, names: string[]) => string} */
const listRemark = (lead, names) => (names.length > 0 ? `${lead}: ${names.join('; ')}.` : '');

/**
 * Draws the spread of each point that has a `low` and a `high`, along the given axis.
 * @type {(along: 'x' | 'y') => Json}
 */
function whiskers(along) {
  /** @type {(chart: Json, mark: Json, point: Json) => void} */
  function draw({ ctx, scales }, mark, point) {
    const [low, high] = [point.low, point.high].map(value => scales[along].getPixelForValue(value));
    const middle = along === 'x' ? mark.y : mark.x;
    ctx.beginPath();
    for (const [a, b, c, d] of [[low, 0, high, 0], [low, -5, low, 5], [high, -5, high, 5]]) {
      ctx.moveTo(...(along === 'x' ? [a, middle + b] : [middle + b, a]));
      ctx.lineTo(...(along === 'x' ? [c, middle + d] : [middle + d, c]));
    }
    ctx.stroke();
  }
  return {
    id: 'whiskers',
    afterDatasetDraw(/** @type {Json} */ chart, /** @type {Json} */ { index, meta }) {
      const { data, borderColor } = chart.data.datasets[index];
      chart.ctx.save();
      Object.assign(chart.ctx, { lineWidth: 1.5, strokeStyle: along === 'x' ? INK : borderColor });
      for (const [i, point] of data.entries())
        if (point.high > point.low) draw(chart, meta.data[i], point);
      chart.ctx.restore();
    },
  };
}

/** @type {(cell: Cell, measure: Measure) => {value: number, low: number, high: number}} */
function measured({ figures }, { key }) {
  const value = figures[key] ?? 0;
  return { value, low: figures[`${key}_low`] ?? value, high: figures[`${key}_high`] ?? value };
}

/** @type {(cells: Cell[], measure: Measure) => Json} */
const measureAxis = (cells, measure) =>
  amountAxis(measure.name, measure.units, greatest(cells.map(cell => measured(cell, measure).high)));

/** @type {(cells: Cell[], measure: Measure) => {headings: string[], rows: Content[][]}} */
const measureTable = (cells, measure) => ({
  headings: ['Collector', 'Heap', measure.name],
  rows: cells.map(cell => [markedName(cell.collector), heapName(cell),
    formatIn(measure.units, measured(cell, measure).value)]),
});

/** @type {(cells: Cell[], measure: Measure, all: Cell[]) => Drawing} */
function measureLines(cells, measure, all) {
  const heaps = heapsOf(all);
  const datasets = distinct(cells.map(cell => cell.collector)).map(collector =>
    collectorLine(collector, heaps.map(heap => {
      const cell = cells.find(other => other.collector === collector && other.heap === heap);
      if (!cell) return { x: heap, y: NaN };
      const { value, low, high } = measured(cell, measure);
      return { x: heap, y: value, low, high };
    })));
  /** @type {(heap: number) => string[]} */
  const tick = heap => [formatSize(heap), all.find(cell => cell.heap === heap)?.heapLabel ?? '']
    .filter((text, line) => line === 0 || isMultiple(text));
  const margin = (greatest(heaps) / least(heaps)) ** 0.04;
  return {
    title: `${measure.name} against heap size`,
    type: 'line',
    datasets: datasets.map(dataset => ({ ...dataset, spanGaps: true })),
    scales: {
      x: axis('Heap size (logarithmic)', {
        type: 'logarithmic', min: least(heaps) / margin, max: greatest(heaps) * margin,
        ...ticksAt(heaps, tick),
      }),
      y: measureAxis(cells, measure),
    },
    tooltip: ({ dataset, raw }) =>
      `${dataset.label}: ${formatIn(measure.units, raw.y)} in ${formatSize(raw.x)}`,
    plugins: [whiskers('y')],
    ...measureTable(cells, measure),
  };
}

/** @type {(unsorted: Cell[], measure: Measure) => Drawing} */
function measureBars(unsorted, measure) {
  const cells = [...unsorted].sort((a, b) => measured(a, measure).value - measured(b, measure).value);
  const colours = cells.map(cell => lookOf(cell.collector).colour);
  /** @type {(what: Measure, backgroundColor: string[]) => Json} */
  const bars = (what, backgroundColor) => ({
    measure: what.name, backgroundColor, grouped: false,
    data: cells.map(cell => ({ ...measured(cell, what), x: measured(cell, what).value, y: cell.collector })),
  });
  const [total, collecting] = MEASURES;
  const pale = colours.map(colour => Chart.helpers.color(colour).alpha(0.35).rgbString());
  return {
    title: `${measure.name}, ${heapName(cells[0])}`,
    type: 'bar',
    labels: cells.map(cell => cell.collector),
    datasets: measure === total ? [bars(collecting, colours), bars(total, pale)] : [bars(measure, colours)],
    legend: measure === total
      ? [legendEntry('collecting', '#565e68', 'rect'), legendEntry('the rest', '#c4c7ca', 'rect')] : undefined,
    scales: { x: measureAxis(cells, measure), y: barNamesAxis() },
    tooltip: ({ dataset, raw }) => `${dataset.measure}: ${formatIn(measure.units, raw.x)}`,
    plugins: [whiskers('x')],
    ...measureTable(cells, measure),
  };
}

/**
 * Lines through the fixed heaps if there are several, and bars for each heap that is on no line.
 * @type {(cells: Cell[], measure: Measure) => void}
 */
function showMeasure(cells, measure) {
  const fixed = cells.filter(cell => cell.heap > 0);
  const hasLines = heapsOf(cells).length > 1 && fixed.length > 0;
  /** @type {(id: string, group: Cell[], draw: typeof measureLines) => void} */
  function show(id, group, draw) {
    const finished = group.filter(cell => cell.outcome === 'ok');
    const drawn = finished.filter(cell => cell.figures[measure.key] !== null);
    const missing = group.filter(cell => !drawn.includes(cell)).map(cell =>
      `${cell.collector}, ${heapName(cell)}, ${cell.outcome === 'ok' ? 'no figure' : outcomeName(cell.outcome)}`);
    showFigure(id, drawn.length > 0 ? draw(drawn, measure, group) : null, [listRemark('Not drawn', missing)]);
  }
  show('time-lines', hasLines ? fixed : [], measureLines);
  show('time-bars', hasLines ? cells.filter(cell => cell.heap === 0) : cells, measureBars);
}

/** @type {(runs: Run[]) => Drawing} */
function pauseDistribution(runs) {
  const lengths = runs.map(run => sortedLengths(run.pauses));
  const curves = lengths.map(sorted =>
    distribution(sorted).map(({ x, y }) => ({ x: Math.max(x, SHORTEST_DRAWN), y })));
  const drawn = curves.flat().map(point => point.x);
  return {
    title: `Pauses, ${heapName(runs[0])}`,
    type: 'line',
    datasets: curves.map((curve, i) => ({
      ...collectorLine(runs[i].collector, curve),
      stepped: 'before',
      pointRadius: curve.map((_, place) => (place === curve.length - 1 ? 7 : 0)),
    })),
    scales: {
      x: logarithmicTimeAxis('Length of pause', least(drawn), greatest(drawn)),
      y: percentAxis('Pauses no longer than this'),
    },
    tooltip: ({ dataset, raw }) => `${dataset.label}: ${formatPercent(raw.y)} within ${formatTime(raw.x)}`,
    headings: ['Collector', 'Pauses', 'Median', '90th percentile', '99th percentile', 'Longest'],
    rows: lengths.map((sorted, i) => [markedName(runs[i].collector), formatCount(sorted.length),
      ...[50, 90, 99, 100].map(percent => formatTime(percentile(sorted, percent)))]),
  };
}

/** @type {(runs: Run[]) => Drawing} */
function utilisationCurves(runs) {
  const longestRun = greatest(runs.map(run => run.duration));
  const longestPauses = runs.map(run => greatest(run.pauses.map(pause => pause.seconds)));
  const firstRise = least([longestRun / 10, ...longestPauses.filter(seconds => seconds > 0)]);
  const x = logarithmicTimeAxis('Length of window', Math.max(firstRise / 1.5, SHORTEST_DRAWN),
    Math.max(longestRun, SHORTEST_DRAWN));
  const windows = [1e-4, 1e-3, 1e-2, 0.1, 1, 10, 100].filter(window => window >= x.min && window < longestRun);
  /** @type {(run: Run, window: number) => string} */
  const share = (run, window) => (window > run.duration ? '–'
    : formatPercent(100 * minimumUtilisation(run.pauses, run.duration, window)));
  return {
    title: `Minimum mutator utilisation, ${heapName(runs[0])}`,
    type: 'line',
    datasets: runs.map((run, i) => {
      const curve = utilisationCurve(run, x.min);
      // Staggered, so that the markers of lines that run together do not hide each other.
      const pointRadius = curve.map(({ y }, place) =>
        (place === curve.length - 1 || (y > 0 && place % 22 === 2 * i % 22) ? 7 : 0));
      return { ...collectorLine(run.collector, curve), pointRadius };
    }),
    scales: { x, y: percentAxis('Time left to the program') },
    tooltip: ({ dataset, raw }) =>
      `${dataset.label}: at least ${formatPercent(raw.y)} of any ${formatTime(raw.x)}`,
    headings: ['Collector', ...windows.map(formatTime), 'Whole run'],
    rows: runs.map(run =>
      [markedName(run.collector), ...[...windows, run.duration].map(window => share(run, window))]),
  };
}

/** @type {(runs: Run[], asShares: boolean) => Drawing} */
function phaseBars(runs, asShares) {
  const bars = runs.map(({ collector, pauses }) => {
    const phases = phaseTotals(pauses);
    return { collector, phases, total: sum([...phases.values()]) };
  }).sort((a, b) => a.total - b.total);
  const names = distinct([...PHASE_COLOURS.keys(), ...bars.flatMap(bar => [...bar.phases.keys()])])
    .filter(name => bars.some(bar => bar.phases.get(name)))
    .sort((a, b) => Number(a === 'other') - Number(b === 'other'));
  const x = asShares ? percentAxis('Share of time in pauses')
    : amountAxis('Time in pauses', TIME_UNITS, greatest(bars.map(bar => bar.total)));
  return {
    title: `Time by phase, ${heapName(runs[0])}`,
    type: 'bar',
    labels: bars.map(bar => bar.collector),
    datasets: names.map(name => ({
      label: name, backgroundColor: PHASE_COLOURS.get(name) ?? colourFromName(name),
      borderColor: '#fff', borderWidth: { right: 1 }, pointStyle: 'rect',
      data: bars.map(({ phases, total }) => (phases.get(name) ?? 0) * (asShares && total ? 100 / total : 1)),
    })),
    scales: { x: { ...x, stacked: true }, y: barNamesAxis() },
    tooltip: ({ dataset, raw }) => `${dataset.label}: ${(asShares ? formatPercent : formatTime)(raw)}`,
    headings: ['Collector', ...names, 'All'],
    rows: bars.map(({ collector, phases, total }) => [markedName(collector),
      ...names.map(name => orDash(phases.get(name) ?? null, formatTime)), formatTime(total)]),
  };
}

/**
 * The three charts that are made from logs, for one run of each collector in one heap.
 * @type {(runs: Run[], phasesAsShares: boolean) => void}
 */
function showPauses(runs, phasesAsShares) {
  const paused = runs.filter(run => run.pauses.length > 0);
  const lasting = runs.filter(run => run.duration > 0);
  const unfinished = listRemark('Drawn as far as the log goes', paused
    .filter(run => run.outcome !== 'ok').map(run => `${run.collector}, ${outcomeName(run.outcome)}`));
  const remarks = runs.length === 0 ? ['There is no log to draw.'] : [unfinished,
    listRemark('No collections', runs.filter(run => !paused.includes(run)).map(run => run.collector))];
  showFigure('pause-chart', paused.length > 0 ? pauseDistribution(paused) : null, remarks);
  showFigure('utilisation-chart', lasting.length > 0 ? utilisationCurves(lasting) : null, remarks);
  showFigure('phase-chart', paused.length > 0 ? phaseBars(paused, phasesAsShares) : null, remarks);
}
