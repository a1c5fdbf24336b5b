// The page of a run that never collected.
'use strict';

check('the charts that need pauses give way to words', () => {
  expect(['pause-chart', 'phase-chart'].map(figure => Boolean(chartIn(figure))), [false, false]);
  expectText('#pause-chart', 'No collections');
  expectText('#timeline-chart', 'no collections');
  expect([byId('map-viewer').hidden, byId('map-missing').hidden], [true, false]);
});

check('the program had all of the time', () => {
  expect(rowsIn('utilisation-chart')[0].at(-1), '100%');
});

check('a lone run is a bar', () => {
  const { seconds } = report.cells[0].figures;
  expect(chartIn('time-bars').data.datasets.map(({ data }) => data[0].x), [0, seconds]);
});
