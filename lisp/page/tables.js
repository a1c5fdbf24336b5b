// The parts of the page that are words: its heading, the ranking and the setting.
'use strict';

/** @type {(value: number | null, format: (value: number) => string) => string} */
const orDash = (value, format) => (value === null ? '–' : format(value));

/** @type {(cell: Cell) => string} */
function spreadOf({ figures: { runs, seconds_low: low, seconds_high: high } }) {
  if (low === null || high === null || runs === 1) return '–';
  const unit = unitFor(TIME_UNITS, high);
  return `${threeDigits(low / unit.size)}–${formatTime(high)}`;
}

/** @type {(cell: Cell, isBest: boolean) => HTMLElement} */
function rankingRow(cell, isBest) {
  const { figures } = cell;
  const failed = cell.outcome !== 'ok';
  /** @type {(name: string) => string} */
  const pause = name => orDash(figures.collections === 0 ? null : figures[name], formatTime);
  const row = tableRow([
    markedName(cell.collector),
    (cell.sameAsBest && !isBest ? '≈ ' : '') + orDash(figures.rank, formatCount),
    failed ? outcomeName(cell.outcome) : orDash(figures.seconds, formatTime),
    failed ? '–' : spreadOf(cell),
    orDash(figures.gc_seconds, formatTime),
    orDash(figures.collections, formatCount),
    pause('pause_median'), pause('pause_p99'), pause('pause_max'),
    orDash(figures.peak_resident || null, formatSize),
  ]);
  row.className = failed ? 'failed' : isBest ? 'best' : '';
  return row;
}

/** @type {(report: Report) => void} */
function showRanking({ source, cells }) {
  const headings = ['Collector', 'Rank', 'Total time', 'Spread', 'Collecting', 'Collections',
    'Median pause', '99th percentile', 'Longest pause', 'Peak memory'];
  /** @type {(cell: Cell) => number} */
  const place = cell => cell.figures.rank ?? Number.MAX_VALUE;
  const bodies = heapsOf(cells).map(heap => {
    const group = cells.filter(cell => cell.heap === heap).sort((a, b) => place(a) - place(b));
    const heading = element('th', { scope: 'rowgroup', colspan: `${headings.length}` }, heapName(group[0]));
    return element('tbody', {}, element('tr', {}, heading),
      ...group.map(cell => rankingRow(cell, cell.figures.rank === 1)));
  });
  byId('ranking-table').append(scrollingTable('Ranking', headings, ...bodies));
  if (cells.some(cell => cell.sameAsBest && cell.figures.rank !== 1))
    byId('ranking-table').append(element('p', { class: 'remark' }, '≈ differs from the best only by noise.'));
  byId('notes').append(...asList(source.notes).map(note => element('li', {}, asText(note))));
}

/** @type {(report: Report) => void} */
function showHeading({ source, cells }) {
  const program = asText(source.program) || 'A program without a file';
  const collectors = distinct(cells.map(cell => cell.collector));
  const heaps = heapsOf(cells);
  document.title = `${program} · midden`;
  byId('title').textContent = program;
  byId('summary').textContent = [
    collectors.length === 1 ? collectors[0] : counted(collectors.length, 'collector'),
    heaps.length === 1 ? heapName(cells[0]) : counted(heaps.length, 'heap size'),
    counted(asList(source.runs).filter(run => run?.timed !== false).length, 'run'),
    source.interrupted ? 'interrupted, so these are the results so far' : '',
  ].filter(Boolean).join(' · ');
}

/**
 * Quotes the words that would otherwise run together.
 * @type {(words: any) => string}
 */
const formatWords = words =>
  asList(words).map(asText).map(word => (/^\S+$/.test(word) ? word : `“${word}”`)).join(' ');

/** @type {(report: Report) => void} */
function showSetting({ source, runs }) {
  const machine = asObject(source.machine);
  const facts = [
    ['Program', asText(source.program)],
    ['Arguments', formatWords(source.arguments)],
    ['Options', formatWords(source.options)],
    ['Heap options', distinct(runs.map(run => formatPairs(run.options))).join('\n')],
    ['Least heap', asAmount(source.least_heap) ? formatSize(source.least_heap) : ''],
    ['Processor', asText(machine.cpu)],
    ['Cores', asText(machine.cores)],
    ['Memory', asAmount(machine.memory) ? formatSize(machine.memory) : ''],
    ['System', asText(machine.system)],
    ['midden', asText(source.midden)],
  ];
  for (const [name, value] of facts.filter(([, known]) => known))
    byId('facts').append(element('dt', {}, name), element('dd', {}, value));
  byId('output').textContent = asText(source.output);
  byId('printed').hidden = !source.output;
}
