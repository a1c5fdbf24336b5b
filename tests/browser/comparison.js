// The page of a real comparison, in which `zero` runs out of memory.
'use strict';

// In the order of the alphabet: the page has them by rank, which varies.
const FINISHERS = ['generational', 'mark-sweep'];

check('names, arguments and output stay text', () => {
  const program = '\x3cimg src=x onerror=injected=1>&amp; "é".scm';
  const words = ['\x3c/script>\x3cscript>injected=1\x3c/script>', '\x3c!--\x3cscript>'];
  expect([byId('title').textContent, document.title], [program, `${program} · midden`]);
  expectText('#facts', words.join(' '));
  expect(byId('output').textContent, words.join(''));
  expect([typeof injected, document.images.length], ['undefined', 0]);
});

check('the ranking has every cell, and marks those that failed', () => {
  const rows = rowsIn('ranking').filter(row => row.length > 1);
  expect(rows.map(row => row[1].replace('≈ ', '')), ['1', '2', '–', '1', '2', '–']);
  expect([rows[2][0], rows[2][2]], ['zero', 'out of memory']);
  expectText('#time-lines', 'zero, 6 MB heap, out of memory');
});

check('each time is drawn at its heap size', () => {
  expect(labelsIn('time-lines').sort(), FINISHERS);
  const cells = report.source.cells.filter(cell => cell.collector === 'mark-sweep');
  expect(cells.map(cell => isPaintedAt('time-lines', lookOf(cell.collector).colour, cell.heap, cell.seconds)),
    [true, true]);
  choose('#measure', 'Peak memory');
  const line = chartIn('time-lines').data.datasets.find(dataset => dataset.label === 'mark-sweep');
  expect(line.data.map(point => point.y), cells.map(cell => cell.peak_resident));
});

check('the charts of pauses have each collector between their axes', () => {
  const isDrawn = (figure, colour) => {
    const { canvas, chartArea: { left, top, width, height }, currentDevicePixelRatio: ratio } = chartIn(figure);
    return pixelsOf(colour, canvas, ...[left, top, width, height].map(length => ratio * length)) > 100;
  };
  for (const figure of ['pause-chart', 'utilisation-chart'])
    expect(FINISHERS.map(name => isDrawn(figure, lookOf(name).colour)), [true, true]);
  expect(isDrawn('phase-chart', PHASE_COLOURS.get('mark')), true);
  expect(labelsIn('phase-chart').filter(phase => !PHASE_COLOURS.has(phase)), []);
});

check('a real map steps', () => {
  const before = byId('map-age').toDataURL();
  byId('map-next').click();
  expectText('#map-status', 'Pause 2 ');
  expect(byId('map-age').toDataURL() === before, false);
});

check('the controls choose the heap and the collectors', () => {
  choose('.heap-choice', '12 MB');
  expect(chartIn('phase-chart').options.plugins.title.text, 'Time by phase, 12 MB heap');
  [...document.querySelectorAll('#collectors label')].find(label => label.textContent.includes('mark-sweep')).click();
  expect(labelsIn('time-lines'), ['generational']);
  expect(labelsIn('pause-chart').includes('mark-sweep'), false);
});

check('nothing sticks out of the window', () => {
  expect(document.documentElement.scrollWidth <= innerWidth, true);
});
