// The map of the heap's blocks, stepped through the pauses of one run.
'use strict';

/** @typedef {Pause & {map: BlockMap}} MappedPause */
/** @typedef {'fullness' | 'age'} Layer */

/** @type {Record<Layer, {top: number, colour: (share: number) => string}>} */
const LAYERS = {
  fullness: { top: 10, colour: share => `hsl(${200 + 18 * share}, 72%, ${85 - 58 * share}%)` },
  age: { top: 9, colour: share => `hsl(${62 + 110 * share}, ${72 - 10 * share}%, ${74 - 51 * share}%)` },
};
const MAP_PIXELS = 1200;
const FRAME_MILLISECONDS = 400;

/**
 * Paints one cell with its top left corner at the origin.
 * @type {(context: CanvasRenderingContext2D, side: number, layer: Layer, level: number | null,
 *   flag?: string) => void}
 */
function paintCell(context, side, layer, level, flag = '.') {
  const { top, colour } = LAYERS[layer];
  const inner = side * 0.92;
  context.fillStyle = level === null ? '#e6e9ec' : colour(Math.min(level / top, 1));
  context.fillRect(0, 0, inner, inner);
  context.lineWidth = side / 12;
  if ('LP'.includes(flag)) {
    context.strokeStyle = level !== null && level > top / 2 ? '#fff' : INK;
    context.beginPath();
    context.moveTo(inner * 0.1, inner * 0.9);
    context.lineTo(inner * 0.9, inner * 0.1);
    context.stroke();
  }
  if ('pP'.includes(flag)) {
    Object.assign(context, { fillStyle: '#e0261c', strokeStyle: '#fff' });
    context.beginPath();
    context.arc(inner / 2, inner / 2, inner * 0.28, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

/**
 * A place that the heap reaches only at another time.
 * @type {(context: CanvasRenderingContext2D, side: number) => void}
 */
function paintAbsentCell(context, side) {
  context.fillStyle = '#c4c9cf';
  context.fillRect(side * 0.38, side * 0.38, side * 0.16, side * 0.16);
}

function showMapKeys() {
  /** @type {(label: string, layer: Layer, level: number | null, flag?: string) => HTMLElement} */
  const key = (label, layer, level, flag) =>
    element('span', {}, swatch((context, side) => paintCell(context, side, layer, level, flag)), label);
  byId('key-fullness').append(key('free', 'fullness', null), key('under 10%', 'fullness', 0),
    key('30%', 'fullness', 3), key('60%', 'fullness', 6), key('full', 'fullness', 10));
  byId('key-age').append(key('free', 'age', null), key('0', 'age', 0), key('3', 'age', 3),
    key('6', 'age', 6), key('9 or more', 'age', 9));
  byId('key-flags').append(key('pinned', 'fullness', 2, 'p'), key('large object', 'fullness', 10, 'L'),
    element('span', {}, swatch(paintAbsentCell), 'outside the heap at this pause'));
}

/** @type {(pause: Pause) => string} */
function describePause({ number, start, seconds, from, collector, kind, cause, before, after, moved, pinned }) {
  const what = from === null ? `${kind} collection by ${collector}` : `switch from ${from} to ${collector}`;
  return `Pause ${formatCount(number)} at ${formatTime(start)}: ${what} (${cause}), ${formatTime(seconds)}. ` +
    `In use went from ${formatSize(before)} to ${formatSize(after)}; ` +
    `${counted(moved, 'object')} moved and ${formatCount(pinned)} pinned.`;
}

class MapViewer {
  constructor() {
    /** @type {MappedPause[]} */
    this.frames = [];
    this.position = 0;
    this.pauseCount = 0;
    this.columns = 1;
    this.cells = 1;
    this.timer = 0;

    showMapKeys();
    for (const layer of Object.keys(LAYERS))
      byId(`map-${layer}`).previousElementSibling.append(saveButton(byId(`map-${layer}`), `map-${layer}`));
    byId('map-previous').onclick = () => this.stepTo(this.position - 1);
    byId('map-next').onclick = () => this.stepTo(this.position + 1);
    byId('map-slider').oninput = () => this.stepTo(byId('map-slider').valueAsNumber);
    byId('map-play').onclick = () => this.setPlaying(!this.timer);
    byId('map-viewer').onkeydown = (/** @type {KeyboardEvent} */ event) => this.pressKey(event);
  }

  /** @param {Run | undefined} run */
  showRun(run) {
    const pauses = run?.pauses ?? [];
    this.frames = /** @type {MappedPause[]} */ (pauses.filter(pause => pause.map));
    this.pauseCount = pauses.length;
    this.setPlaying(false);
    byId('map-viewer').hidden = this.frames.length === 0;
    byId('map-missing').hidden = this.frames.length > 0;
    byId('map-missing').textContent = pauses.length > 0 ? 'This run’s log has no maps.'
      : 'A map is made after a pause, and there was none.';
    if (this.frames.length === 0) return;

    // One grid for the whole run, so that a block keeps its place while the heap grows.
    this.cells = Math.max(1, greatest(this.frames.map(frame => frame.map.fullness.length)));
    this.columns = Math.max(16, 8 * Math.ceil(Math.sqrt(1.5 * this.cells) / 8));
    byId('map-slider').max = this.frames.length - 1;
    this.show(0);
  }

  /** @param {KeyboardEvent} event */
  pressKey(event) {
    const target = new Map([['ArrowLeft', this.position - 1], ['ArrowRight', this.position + 1],
      ['Home', 0], ['End', Infinity]]).get(event.key);
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.stepTo(target);
  }

  /** @param {number} position */
  stepTo(position) {
    this.setPlaying(false);
    this.show(position);
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    const isAtEnd = () => this.position === this.frames.length - 1;
    clearInterval(this.timer);
    this.timer = 0;
    byId('map-play').textContent = playing ? 'Stop' : 'Play';
    byId('map-status').setAttribute('aria-live', playing ? 'off' : 'polite');
    if (!playing) return;
    if (isAtEnd()) this.show(0);
    this.timer = setInterval(() => {
      this.show(this.position + 1);
      if (isAtEnd()) this.setPlaying(false);
    }, FRAME_MILLISECONDS);
  }

  /** @param {number} position */
  show(position) {
    const last = this.frames.length - 1;
    this.position = Math.max(0, Math.min(position, last));
    const frame = this.frames[this.position];
    const { cells, used, pinned, large } = countCells(frame.map);
    const census = `${formatCount(used)} of ${counted(cells, 'cell')} in use, ${formatCount(pinned)} pinned, ` +
      `${formatCount(large)} with large objects; a cell is ${counted(frame.map.blocksPerCell, 'block')}.`;
    const figures = formatPairs(frame.figures);

    byId('map-slider').value = this.position;
    byId('map-slider').setAttribute('aria-valuetext', `pause ${frame.number}`);
    byId('map-previous').setAttribute('aria-disabled', this.position === 0);
    byId('map-next').setAttribute('aria-disabled', this.position === last);
    byId('map-status').textContent = describePause(frame);
    byId('map-position').textContent = `${formatCount(this.position + 1)} of ${formatCount(last + 1)}`;
    byId('map-figures').textContent = [
      census,
      last + 1 < this.pauseCount ? `The log has maps for ${formatCount(last + 1)} of ${counted(this.pauseCount, 'pause')}.` : '',
      figures && `The collector’s own figures: ${figures}.`,
    ].filter(Boolean).join(' ');
    this.paint('fullness', frame.map, census);
    this.paint('age', frame.map, census);
  }

  /**
   * @param {Layer} layer
   * @param {BlockMap} map
   * @param {string} description
   */
  paint(layer, map, description) {
    const canvas = byId(`map-${layer}`);
    const side = Math.floor(MAP_PIXELS / this.columns);
    Object.assign(canvas, { width: side * this.columns, height: side * Math.ceil(this.cells / this.columns) });
    canvas.setAttribute('aria-label', `Blocks by ${layer}: ${description}`);
    const context = canvas.getContext('2d');
    context.fillStyle = '#fff';
    context.fillRect(0, 0, canvas.width, canvas.height);
    for (let cell = 0; cell < this.cells; cell++) {
      context.setTransform(1, 0, 0, 1, side * (cell % this.columns), side * Math.floor(cell / this.columns));
      if (cell < map.fullness.length) paintCell(context, side, layer, levelOf(map[layer][cell]), map.flags[cell]);
      else paintAbsentCell(context, side);
    }
  }
}
