// Fills the page, and redraws its charts when the reader chooses something else.
'use strict';

/**
 * Makes the selects that match into one choice, and returns a function that reads it.
 * @type {(selector: string, names: string[], first: number, changed: () => void) => () => number}
 */
function offerChoice(selector, names, first, changed) {
  const selects = /** @type {HTMLSelectElement[]} */ ([...document.querySelectorAll(selector)]);
  for (const select of selects) {
    for (const name of names) select.append(element('option', {}, name));
    select.selectedIndex = first;
    /** @type {HTMLElement} */ (select.parentElement).hidden = names.length < 2;
    select.onchange = () => {
      for (const other of selects) other.selectedIndex = select.selectedIndex;
      keepingInPlace(select, changed);
    };
  }
  return () => selects[0].selectedIndex;
}

/**
 * Charts above a control may change their height, and the control should not move for that.
 * @type {(control: HTMLElement, redraw: () => void) => void}
 */
function keepingInPlace(control, redraw) {
  const { top } = control.getBoundingClientRect();
  redraw();
  scrollBy(0, control.getBoundingClientRect().top - top);
}

/**
 * Returns a test of whether an item's collector is ticked.
 * @type {(collectors: string[], changed: () => void) => (item: {collector: string}) => boolean}
 */
function offerCollectors(collectors, changed) {
  const boxes = new Map(collectors.map(name => [name, element('input', { type: 'checkbox', checked: '' })]));
  for (const [name, box] of boxes) byId('collectors').append(element('label', {}, box, ' ', markedName(name)));
  byId('collectors').hidden = collectors.length < 2;
  byId('collectors').onchange = changed;
  return item => boxes.get(item.collector).checked;
}

/**
 * The heap in which most collectors finished; of several, the least, where they differ most.
 * @type {(heaps: number[], runs: Run[]) => number}
 */
function mostTellingHeap(heaps, runs) {
  const finished = heaps.map(heap =>
    representatives(runs.filter(run => run.heap === heap && run.outcome === 'ok')).length);
  return finished.indexOf(greatest(finished));
}

/** @type {(report: Report) => void} */
function showCharts({ cells, runs: unsorted }) {
  const collectors = distinct([...cells, ...unsorted].map(item => item.collector));
  const heaps = heapsOf(unsorted);
  const runs = collectors.flatMap(collector =>
    heaps.flatMap(heap => unsorted.filter(run => run.collector === collector && run.heap === heap)));
  const firstHeap = mostTellingHeap(heaps, runs);
  const merits = runs.map(run => 4 * Number(run.pauses.some(pause => pause.map)) +
    2 * Number(run.decisions.length > 0) + Number(run.heap === heaps[firstHeap] && run.outcome === 'ok'));
  const viewer = new MapViewer();

  const drawMeasure = () => showMeasure(cells.filter(isTicked), MEASURES[measure()]);
  const drawPauses = () => showPauses(
    representatives(runs.filter(run => run.heap === heaps[heap()] && isTicked(run))),
    byId('phase-shares').checked);
  const drawComparisons = () => { drawMeasure(); drawPauses(); };
  const drawRun = () => { showTimeline(runs[chosenRun()]); viewer.showRun(runs[chosenRun()]); };

  const isTicked = offerCollectors(collectors, drawComparisons);
  const measure = offerChoice('#measure', MEASURES.map(({ name }) => name), 0, drawMeasure);
  const heap = offerChoice('.heap-choice',
    heaps.map(size => heapName(runs.filter(run => run.heap === size)[0])), firstHeap, drawPauses);
  const chosenRun = offerChoice('.run-choice', runs.map(runName), merits.indexOf(greatest(merits)), drawRun);
  byId('phase-shares').onchange = () => keepingInPlace(byId('phase-shares'), drawPauses);

  let wasNarrow = isNarrow();
  addEventListener('resize', () => {
    if (wasNarrow === isNarrow() || matchMedia('print').matches) return;
    wasNarrow = isNarrow();
    drawComparisons();
    showTimeline(runs[chosenRun()]);
  });
  drawComparisons();
  drawRun();
}

addEventListener('error', ({ message }) => {
  byId('failure').textContent = `Part of this page could not be drawn. ${message}`;
  byId('failure').hidden = false;
});

const report = readReport(JSON.parse(byId('results').textContent));
showHeading(report);
showRanking(report);
showSetting(report);
showCharts(report);
