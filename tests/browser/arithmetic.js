// The figures behind the charts.
'use strict';

const intervals = (...pairs) => pairs.map(([start, seconds]) => ({ start, seconds }));

check('percentiles go by nearest rank', () => {
  const hundred = sortedLengths(Array.from({ length: 100 }, (_, i) => ({ seconds: 100 - i })));
  expect([1, 7, 50, 99, 100].map(percent => percentile(hundred, percent)), [1, 7, 50, 99, 100]);
  expect([50, 99].map(percent => percentile([1, 2, 10], percent)), [2, 10]);
});

check('a thinned distribution keeps its longest pauses', () => {
  const points = distribution(Float64Array.from({ length: 1000 }, (_, i) => i + 1), 2);
  expect(points, [{ x: 1, y: 0 }, { x: 500, y: 50 }, { x: 999, y: 99.9 }, { x: 1000, y: 100 }]);
});

check('utilisation at known windows', () => {
  const pauses = intervals([2, 1], [4, 1]);
  expect([1, 2, 3, 4, 10, 20].map(window => minimumUtilisation(pauses, 10, window)),
    [0, 1 / 2, 1 / 3, 1 / 2, 0.8, 0.8]);
  expect(minimumUtilisation(intervals([9, 1]), 10, 4), 0.75);
  expect(minimumUtilisation([], 10, 4), 1);
});

check('utilisation agrees with trying every window', () => {
  let seed = 1;
  const below = limit => (seed = seed * 48271 % 2147483647) % limit;
  for (let trial = 0; trial < 200; trial++) {
    const pauses = [];
    const paused = [];
    while (paused.length < 40) {
      paused.push(...Array(below(8)).fill(0));
      pauses.push({ start: paused.length, seconds: 1 + below(4) });
      paused.push(...Array(pauses.at(-1).seconds).fill(1), ...Array(below(3)).fill(0));
    }
    const window = 1 + below(40);
    const worst = Math.max(...paused.map((_, start) => sum(paused.slice(start, start + window))));
    expect(minimumUtilisation(pauses, paused.length, window), 1 - worst / window);
  }
});

check('the outline of a long run keeps its extremes', () => {
  const pauses = Array.from({ length: 100 }, (_, start) => ({ start, before: 5, after: 2, heap: 9 }));
  pauses[17].before = 8;
  pauses[63].after = 1;
  expect(outline({ pauses, duration: 100 }, 2).map(pause => pause.start), [0, 17, 49, 50, 63, 99]);
});
