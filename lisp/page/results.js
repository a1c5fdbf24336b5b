// Reads the results into the shapes that the rest of the page uses. Logs come from files that may
// be cut or edited, so nothing in them is taken to be present or of the right type.
'use strict';

/** @typedef {Record<string, any>} Json */

/**
 * @typedef {object} BlockMap  One character for each cell; docs/log.md gives their meaning.
 * @property {number} blocksPerCell
 * @property {string} fullness
 * @property {string} age
 * @property {string} flags
 */

/**
 * @typedef {object} Pause  A collection or a switch. Times are seconds and sizes are bytes.
 * @property {number} number
 * @property {string} collector  The one at work after the pause.
 * @property {string | null} from  The one that a switch left.
 * @property {string} kind
 * @property {string} cause
 * @property {string} reason
 * @property {number} start
 * @property {number} seconds
 * @property {number} allocated
 * @property {number} before
 * @property {number} after
 * @property {number} heap
 * @property {number} moved
 * @property {number} pinned
 * @property {Json} phases
 * @property {Json} figures
 * @property {BlockMap | null} map
 */

/** @typedef {{start: number, collector: string, choice: string, reason: string}} Decision */

/**
 * @typedef {object} Run  A run whose log is here.
 * @property {string} collector
 * @property {number} heap  0 for one that grows.
 * @property {string} heapLabel
 * @property {string} name
 * @property {string} outcome
 * @property {boolean} timed
 * @property {boolean} cut  The log has no last line.
 * @property {number} duration
 * @property {number} allocated
 * @property {Json} options
 * @property {Pause[]} pauses  In order of time.
 * @property {Decision[]} decisions
 */

/**
 * @typedef {object} Cell  All the runs of one collector in one heap.
 * @property {string} collector
 * @property {number} heap
 * @property {string} heapLabel
 * @property {string} outcome
 * @property {boolean} sameAsBest
 * @property {Record<string, number | null>} figures  By their names in the results.
 */

/** @typedef {{source: Json, cells: Cell[], runs: Run[]}} Report */

const CELL_FIGURES = ['rank', 'runs', 'seconds', 'seconds_low', 'seconds_high', 'gc_seconds',
  'collections', 'pause_median', 'pause_p99', 'pause_max', 'peak_resident'];

/** @type {(value: any) => number} */
const asAmount = value => (Number.isFinite(value) && value > 0 ? value : 0);
/** @type {(value: any) => string} */
const asText = value =>
  (typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value));
/** @type {(value: any) => any[]} */
const asList = value => (Array.isArray(value) ? value : []);
/** @type {(value: any) => Json} */
const asObject = value => (value && typeof value === 'object' ? value : {});
/** @type {(a: {start: number}, b: {start: number}) => number} */
const byStart = (a, b) => a.start - b.start;

/** @type {(map: Json) => BlockMap | null} */
function readMap(map) {
  if (typeof map.fullness !== 'string') return null;
  return {
    blocksPerCell: asAmount(map.blocks_per_cell) || 1,
    fullness: map.fullness,
    age: asText(map.age),
    flags: asText(map.flags),
  };
}

/** @type {(line: Json, index: number) => Pause} */
function readPause(line, index) {
  return {
    number: asAmount(line.number) || index + 1,
    collector: asText(line.collector),
    from: line.event === 'switch' ? asText(line.from) : null,
    kind: asText(line.kind),
    cause: asText(line.cause),
    reason: asText(line.reason),
    start: asAmount(line.start),
    seconds: asAmount(line.seconds),
    allocated: asAmount(line.allocated),
    before: asAmount(line.before),
    after: asAmount(line.after),
    heap: asAmount(line.heap),
    moved: asAmount(line.moved),
    pinned: asAmount(line.pinned),
    phases: asObject(line.phases),
    figures: asObject(line.figures),
    map: readMap(asObject(line.map)),
  };
}

/** @type {(line: Json) => Decision} */
function readDecision(line) {
  return {
    start: asAmount(line.start),
    collector: asText(line.collector),
    choice: asText(line.choice),
    reason: asText(line.reason),
  };
}

/** @type {(run: Json) => Run} */
function readRun(run) {
  const lines = asList(run.log).map(asObject);
  /** @type {(...events: string[]) => Json[]} */
  const linesOf = (...events) => lines.filter(line => events.includes(line.event));
  const pauses = linesOf('collection', 'switch').map(readPause).sort(byStart);
  const decisions = linesOf('decision').map(readDecision).sort(byStart);
  const [end] = linesOf('end');
  const last = pauses.at(-1);
  return {
    collector: asText(run.collector),
    heap: asAmount(run.heap),
    heapLabel: asText(run.heap_label),
    name: asText(run.name),
    outcome: asText(run.outcome),
    timed: run.timed !== false,
    cut: !end,
    duration: Math.max(asAmount(end?.seconds), last ? last.start + last.seconds : 0,
      decisions.at(-1)?.start ?? 0),
    allocated: asAmount(end?.allocated),
    options: asObject(linesOf('start')[0]?.options),
    pauses,
    decisions,
  };
}

/** @type {(cell: Json) => Cell} */
function readCell(cell) {
  return {
    collector: asText(cell.collector),
    heap: asAmount(cell.heap),
    heapLabel: asText(cell.heap_label),
    outcome: asText(cell.outcome),
    sameAsBest: cell.same_as_best === true,
    figures: Object.fromEntries(
      CELL_FIGURES.map(name => [name, Number.isFinite(cell[name]) ? cell[name] : null])),
  };
}

/** @type {(source: Json) => Report} */
function readReport(source) {
  return {
    source,
    cells: asList(source.cells).map(asObject).map(readCell),
    runs: asList(source.runs).map(asObject).filter(run => asList(run.log).length > 0).map(readRun),
  };
}

/** @type {<T>(items: T[]) => T[]} */
const distinct = items => [...new Set(items)];

/**
 * The sizes from the least, with the growing heap last.
 * @type {(items: {heap: number}[]) => number[]}
 */
function heapsOf(items) {
  return distinct(items.map(item => item.heap)).sort((a, b) => (a || Infinity) - (b || Infinity));
}

/**
 * One run for each collector: if there is a choice, one that finished and was timed.
 * @type {(runs: Run[]) => Run[]}
 */
function representatives(runs) {
  /** @type {(run: Run) => number} */
  const merit = run => 2 * Number(run.outcome === 'ok') + Number(run.timed);
  /** @type {Map<string, Run>} */
  const chosen = new Map();
  for (const run of runs) {
    const rival = chosen.get(run.collector);
    if (!rival || merit(run) > merit(rival)) chosen.set(run.collector, run);
  }
  return [...chosen.values()];
}
