// The figures behind the charts. Nothing here touches the document.
'use strict';

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{start: number, seconds: number}} Interval */

/** @type {(values: number[]) => number} */
const sum = values => values.reduce((total, value) => total + value, 0);
/** @type {(values: number[]) => number} */
const greatest = values => values.reduce((most, value) => Math.max(most, value), -Infinity);
/** @type {(values: number[]) => number} */
const least = values => values.reduce((fewest, value) => Math.min(fewest, value), Infinity);

/** @type {(pauses: Interval[]) => Float64Array} */
function sortedLengths(pauses) {
  return Float64Array.from(pauses, pause => pause.seconds).sort();
}

/**
 * By nearest rank, so that the answer is a pause that happened.
 * @type {(sorted: Float64Array, percent: number) => number}
 */
function percentile(sorted, percent) {
  return sorted[Math.max(Math.ceil(percent * sorted.length / 100), 1) - 1];
}

/**
 * The corners of the cumulative distribution, with y in percent. Of many pauses, it keeps evenly
 * spaced ranks and the longest `detail`.
 * @type {(sorted: Float64Array, detail?: number) => Point[]}
 */
function distribution(sorted, detail = 500) {
  const stride = Math.ceil(sorted.length / detail);
  const points = [{ x: sorted[0], y: 0 }];
  for (let rank = 1; rank <= sorted.length; rank++) {
    if (rank % stride === 0 || rank > sorted.length - detail)
      points.push({ x: sorted[rank - 1], y: 100 * rank / sorted.length });
  }
  return points;
}

/**
 * Minimum mutator utilisation (Cheng and Blelloch 2001): the least share of any window of this
 * length that lies outside pauses. A window can slide, without losing paused time, until it starts
 * with a pause or ends with the run. So only those are tried, in one pass.
 * @type {(pauses: Interval[], duration: number, window: number) => number}
 */
function minimumUtilisation(pauses, duration, window) {
  const width = Math.min(window, duration);
  const pausedAtOpening = pausedTimeReader(pauses);
  const pausedAtClosing = pausedTimeReader(pauses);
  let worst = 0;
  for (const pause of pauses) {
    const opening = Math.min(pause.start, duration - width);
    worst = Math.max(worst, pausedAtClosing(opening + width) - pausedAtOpening(opening));
  }
  return width > 0 ? Math.max(0, 1 - worst / width) : 1;
}

/**
 * Gives a function from a moment to the time paused before it. The moments must not decrease.
 * @type {(pauses: Interval[]) => (moment: number) => number}
 */
function pausedTimeReader(pauses) {
  let next = 0;
  let finished = 0;
  return moment => {
    while (next < pauses.length && pauses[next].start + pauses[next].seconds <= moment)
      finished += pauses[next++].seconds;
    return finished + (next < pauses.length ? Math.max(0, moment - pauses[next].start) : 0);
  };
}

/**
 * Utilisation in percent, for windows from `shortest` to the whole run.
 * @type {(run: Run, shortest: number) => Point[]}
 */
function utilisationCurve({ pauses, duration }, shortest) {
  const windowsPerDecade = 24;
  const longestPause = greatest(pauses.map(pause => pause.seconds));
  const windows = longestPause > shortest ? [longestPause, duration] : [duration];
  for (let window = shortest; window < duration; window *= 10 ** (1 / windowsPerDecade))
    windows.push(window);
  return distinct(windows).sort((a, b) => a - b).map(window => ({
    x: window,
    y: window <= longestPause ? 0 : 100 * minimumUtilisation(pauses, duration, window),
  }));
}

/**
 * Seconds by phase. A pause that names no phases counts as "other".
 * @type {(pauses: Pause[]) => Map<string, number>}
 */
function phaseTotals(pauses) {
  const totals = new Map();
  for (const pause of pauses) {
    const phases = Object.entries(pause.phases);
    for (const [name, seconds] of phases.length > 0 ? phases : [['other', pause.seconds]])
      totals.set(name, (totals.get(name) ?? 0) + asAmount(seconds));
  }
  return totals;
}

/**
 * Keeps the outline of a long run: in each of `slices` equal times, the pauses with the most in use
 * before, the least in use after and the largest heap, and the last.
 * @type {(run: Run, slices?: number) => Pause[]}
 */
function outline({ pauses, duration }, slices = 600) {
  if (pauses.length <= 4 * slices) return pauses;
  /** @type {Map<number, Record<string, Pause>>} */
  const extremes = new Map();
  for (const pause of pauses) {
    const slice = Math.floor(slices * pause.start / duration);
    const kept = extremes.get(slice) ?? { peak: pause, trough: pause, largest: pause };
    if (pause.before > kept.peak.before) kept.peak = pause;
    if (pause.after < kept.trough.after) kept.trough = pause;
    if (pause.heap > kept.largest.heap) kept.largest = pause;
    kept.last = pause;
    extremes.set(slice, kept);
  }
  return distinct([...extremes.values()].flatMap(Object.values)).sort(byStart);
}

/**
 * The bytes in use over time. Each point names the collector at work on the way to it.
 * @type {(run: Run, pauses: Pause[]) => (Point & {collector: string})[]}
 */
function usageCurve(run, pauses) {
  const points = [{ x: 0, y: 0, collector: run.collector }];
  for (const { start, seconds, before, after, from, collector } of pauses) {
    points.push({ x: start, y: before, collector: from ?? collector },
      { x: start + seconds, y: after, collector });
  }
  if (!run.cut) {
    const last = pauses.at(-1) ?? { after: 0, allocated: 0, collector: run.collector };
    const y = last.after + Math.max(0, run.allocated - last.allocated);
    points.push({ x: run.duration, y, collector: last.collector });
  }
  return points;
}

/**
 * A map's character as a number from 0 to 10, or null for a free cell.
 * @type {(character: string | undefined) => number | null}
 */
function levelOf(character) {
  const level = parseInt(character ?? '', 11);
  return Number.isNaN(level) ? null : level;
}

/** @type {(map: BlockMap) => {cells: number, used: number, pinned: number, large: number}} */
function countCells({ fullness, flags }) {
  return {
    cells: fullness.length,
    used: [...fullness].filter(character => levelOf(character) !== null).length,
    pinned: [...flags].filter(flag => 'pP'.includes(flag)).length,
    large: [...flags].filter(flag => 'LP'.includes(flag)).length,
  };
}
