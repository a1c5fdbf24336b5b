// The page of known.log and cut.log, whose figures can be worked out on paper.
'use strict';

const MB = 1024 * 1024;
const SWEEP = lookOf('mark-sweep').colour;
const rowOf = (id, name) => rowsIn(id).find(row => row[0] === name).slice(1);

check('the pauses', () => {
  expect(rowOf('pause-chart', 'mark-sweep'), ['4', '20 ms', '40 ms', '40 ms', '40 ms']);
  expect(rowOf('ranking', 'mark-sweep').slice(-4), ['20 ms', '40 ms', '40 ms', '20 MB']);
  expect([50, 75].map(y => isPaintedAt('pause-chart', SWEEP, 0.025, y)), [true, false]);
});

check('the utilisation', () => {
  expect(rowOf('utilisation-chart', 'mark-sweep'), ['50%', '90%']);
  expect([50, 60].map(y => isPaintedAt('utilisation-chart', SWEEP, 0.1, y)), [true, false]);
});

check('the phases', () => {
  expect(labelsIn('phase-chart'), ['mark', 'copy', 'sweep', 'release', 'adopt']);
  expect(rowOf('phase-chart', 'mark-sweep'), ['35 ms', '40 ms', '15 ms', '4 ms', '6 ms', '100 ms']);
  const copying = x => isPaintedAt('phase-chart', PHASE_COLOURS.get('copy'), x, 'mark-sweep');
  expect([0.03, 0.04, 0.07, 0.08].map(copying), [false, true, true, false]);
  byId('phase-shares').click();
  expect(chartIn('phase-chart').data.datasets[0].data, [100, 35]);
});

check('the heap changes colour at the switch, which is marked', () => {
  const painted = (colour, x, y) => isPaintedAt('timeline-chart', colour, x, y * MB);
  expect([painted(SWEEP, 0.1, 4), painted(SWEEP, 0.9, 8), painted(lookOf('copy').colour, 0.9, 8)],
    [true, false, true]);
  expect([0.5, 0.7].map(x => painted(INK, x, 11)), [true, false]);
});

check('a decision gives its reason, as text', () => {
  expect(rowsIn('changes'), [['490 ms', 'auto chooses copy', '<i>little</i> survives'],
    ['500 ms', 'switch from mark-sweep to copy', 'requested']]);
  expectText('#facts', '<b>cpu</b>');
});

// The cells of the fullness map that show a colour.
function cellsWith(colour) {
  const canvas = byId('map-fullness');
  const side = canvas.height;
  return [0, 1, 2, 3, 4, 5].filter(cell => pixelsOf(colour, canvas, cell * side, 0, side, side) > 0);
}

check('the map steps by button, key and slider', () => {
  const [full, free, pin] = ['#133876', '#e6e9ec', '#e0261c'];
  const shown = () => [parseInt(byId('map-status').textContent.slice('Pause'.length)),
    ...[full, free, pin].map(cellsWith)];
  const frames = [[1, [0], [2, 3], []], [3, [0, 3], [2, 4, 5], [0]], [4, [4, 5], [0, 1, 2, 3], []]];
  const press = key => byId('map-grids').dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  const slide = value => Object.assign(byId('map-slider'), { value }).dispatchEvent(new Event('input'));
  for (const [step, frame] of [
    [() => byId('map-previous').click(), 0], [() => byId('map-next').click(), 1], [() => press('End'), 2],
    [() => press('ArrowRight'), 2], [() => press('ArrowLeft'), 1], [() => press('Home'), 0], [() => slide(1), 1],
  ]) {
    step();
    expect(shown(), frames[frame]);
  }
  expectText('#map-status', 'switch from mark-sweep to copy');
  expectText('#map-figures', '3 of 6 cells in use, 1 pinned, 1 with large objects');
  expectText('#map-figures', 'maps for 3 of 4 pauses');
});

check('the map plays to its end and stops', async () => {
  byId('map-previous').click();
  byId('map-play').click();
  await new Promise(resolve => setTimeout(resolve, 4 * FRAME_MILLISECONDS));
  expect([byId('map-position').textContent, byId('map-play').textContent], ['3 of 3', 'Play']);
});

check('a log that was cut short is drawn as far as it goes', () => {
  choose('.run-choice', 'immix');
  expect(isPaintedAt('timeline-chart', lookOf('immix').colour, 0.2, 4 * MB), true);
  expectText('#timeline-chart', 'cut short');
  expectText('#map-missing', 'no maps');
});
