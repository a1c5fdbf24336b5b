// Runs inside a report's page, and leaves four of its charts to fill the window.
'use strict';

const plots = ['time-lines', 'utilisation-chart', 'phase-chart', 'timeline-chart']
  .map(figure => byId(figure).querySelector('.plot'));
const sheet = element('div', {
  style: 'position: fixed; inset: 0; padding: 16px; background: #fff; display: grid; gap: 24px; ' +
    'grid-template: repeat(2, minmax(0, 1fr)) / repeat(2, minmax(0, 1fr))',
}, ...plots);
document.body.append(sheet);
for (const plot of plots) {
  plot.style.height = '100%';
  Chart.getChart(plot.firstChild).resize();
}
