// Runs inside a page, before the files that add checks. run.sh reads the verdict from the console.
'use strict';

const checks = [];
const check = (name, body) => checks.push({ name, body });

function expect(actual, expected) {
  const [got, wanted] = [actual, expected].map(value =>
    JSON.stringify(value, (_, part) => (typeof part === 'number' ? +part.toFixed(9) : part)));
  if (got !== wanted) throw new Error(`got ${got}, not ${wanted}`);
}

function expectText(selector, part) {
  const text = document.querySelector(selector).innerText;
  if (!text.includes(part)) throw new Error(`${selector} lacks ${part}: ${JSON.stringify(text)}`);
}

const chartIn = figure => Chart.getChart(`${figure}-canvas`);
const labelsIn = figure => chartIn(figure).data.datasets.map(dataset => dataset.label);
const rowsIn = id =>
  [...byId(id).querySelectorAll('tbody tr')].map(row => [...row.cells].map(cell => cell.textContent));

function choose(selector, words) {
  const select = document.querySelector(selector);
  select.selectedIndex = [...select.options].findIndex(option => option.text.includes(words));
  select.dispatchEvent(new Event('change'));
}

// How many pixels of a rectangle have a colour, given as #rrggbb.
function pixelsOf(colour, canvas, ...rectangle) {
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
  copy.drawImage(canvas, 0, 0);
  const { data } = copy.getImageData(...rectangle);
  const wanted = parseInt(colour.slice(1), 16);
  let count = 0;
  for (let i = 0; i < data.length; i += 4)
    if ((data[i] << 16 | data[i + 1] << 8 | data[i + 2]) === wanted) count++;
  return count;
}

// Whether a chart has the colour within a few pixels of the place of these values.
function isPaintedAt(figure, colour, x, y) {
  const { canvas, scales, currentDevicePixelRatio: ratio } = chartIn(figure);
  return pixelsOf(colour, canvas, ratio * (scales.x.getPixelForValue(x) - 8),
    ratio * (scales.y.getPixelForValue(y) - 8), ratio * 16, ratio * 16) > 0;
}

check('the page refers to nothing outside itself', () => {
  const targets = [...document.querySelectorAll('[src], [href], [srcset], [data], [action]')]
    .filter(node => !/^(#|data:)/.test(node.getAttribute('href')));
  expect(targets.map(node => node.outerHTML), []);
  expect(document.querySelector('style').textContent.match(/url\(|@import/), null);
  expect(performance.getEntriesByType('resource'), []);
});

addEventListener('load', async () => {
  let failures = 0;
  for (const { name, body } of checks) {
    try {
      await body();
    } catch (error) {
      failures++;
      console.log(`${name}: ${error.message}`);
    }
  }
  if (failures === 0 && checks.length > 1) console.log('all checks passed');
});
