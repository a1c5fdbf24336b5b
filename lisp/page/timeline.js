// The heap over time in one run, with its switches and the decisions of `auto`.
'use strict';

const MOST_UPRIGHTS = 60;
const MOST_DECISION_MARKS = 500;
const ROWS_AT_ONCE = 10;

/**
 * Marks each switch with an upright, named if there is room. Very many become ticks along the top.
 * @type {(switches: Pause[]) => Json}
 */
function switchMarks(switches) {
  const crowded = switches.length > MOST_UPRIGHTS;
  return {
    id: 'switches',
    afterDatasetsDraw(/** @type {Json} */ { ctx, chartArea, scales }) {
      const places = switches.map(pause => Math.round(scales.x.getPixelForValue(pause.start)));
      const size = Chart.defaults.font.size - 2;
      ctx.save();
      Object.assign(ctx, { strokeStyle: INK, fillStyle: INK, lineWidth: 1, font: `${size}px ${FONT}` });
      ctx.setLineDash(crowded ? [] : [5, 4]);
      ctx.beginPath();
      for (const x of distinct(places)) {
        ctx.moveTo(x, chartArea.top);
        ctx.lineTo(x, crowded ? chartArea.top + 10 : chartArea.bottom);
      }
      ctx.stroke();
      Object.assign(ctx, { textAlign: 'right', textBaseline: 'top', strokeStyle: '#fff', lineWidth: 4 });
      ctx.setLineDash([]);
      ctx.rotate(-Math.PI / 2);
      for (const [i, x] of crowded ? [] : places.entries()) {
        if ((places[i + 1] ?? chartArea.right) - x < size + 4) continue;
        ctx.strokeText(switches[i].collector, -chartArea.top - 6, x + 4);
        ctx.fillText(switches[i].collector, -chartArea.top - 6, x + 4);
      }
      ctx.restore();
    },
  };
}

/** @type {() => HTMLElement} */
function uprightSample() {
  const canvas = element('canvas', { width: '2', height: '22' });
  for (const top of [0, 8, 16]) canvas.getContext('2d').fillRect(0, top, 2, 5);
  return canvas;
}

/**
 * In lines, since a tooltip breaks none by itself.
 * @type {(text: string) => string[]}
 */
const wrapped = text => text.match(/\S.{0,38}(?=\s|$)|\S{1,39}/g) ?? [];

/** @type {(decision: Decision) => string} */
const decisionName = ({ collector, choice }) =>
  (choice === collector ? `auto keeps ${choice}` : `auto chooses ${choice}`);

/** @type {(run: Run, pauses: Pause[]) => Point[]} */
function heapSizeCurve(run, pauses) {
  const sizes = run.heap > 0 ? [{ x: 0, y: run.heap }]
    : pauses.map(pause => ({ x: pause.start, y: pause.heap }));
  return [...sizes, ...sizes.slice(-1).map(({ y }) => ({ x: run.duration, y }))];
}

/** @type {(run: Run, switches: Pause[]) => Drawing} */
function heapOverTime(run, switches) {
  const pauses = outline(run);
  const usage = usageCurve(run, pauses);
  const sizes = heapSizeCurve(run, pauses);
  const stride = Math.ceil(run.decisions.length / MOST_DECISION_MARKS);
  const decisions = run.decisions.filter((_, i) => i % stride === 0)
    .map(decision => ({ x: decision.start, y: 0, decision }));
  const collectors = distinct(usage.slice(1).map(point => point.collector));
  const grey = '#9aa1aa';
  const x = { ...amountAxis('Time since the start', TIME_UNITS, run.duration), max: run.duration * 1.01 };
  // The names of the switches hang from the top, and should stay clear of the lines.
  const headroom = switches.length > 0 && switches.length <= MOST_UPRIGHTS ? 1.4 : 1.02;
  const y = amountAxis('Memory in use', SIZE_UNITS, headroom * greatest([...usage, ...sizes].map(point => point.y)));
  return {
    title: `Memory ${switches.length > 0 ? 'starting with' : 'under'} ${run.collector}, ${heapName(run)}`,
    type: 'line',
    datasets: [
      { data: decisions, showLine: false, pointStyle: 'triangle', pointRadius: 8, backgroundColor: INK, clip: 12 },
      {
        label: 'in use', data: usage, pointRadius: 0, borderWidth: pauses.length > 150 ? 1 : 2.5,
        borderJoinStyle: 'round',
        segment: {
          borderColor: (/** @type {Json} */ { p1DataIndex }) => lookOf(usage[p1DataIndex].collector).colour,
        },
      },
      { label: 'heap size', data: sizes, stepped: 'before', pointRadius: 0, borderColor: grey, borderWidth: 3 },
    ],
    legend: [
      ...(sizes.length > 0 ? [legendEntry('heap size', grey, 'line')] : []),
      ...collectors.map(collector => legendEntry(collector, lookOf(collector).colour, 'line')),
      ...(switches.length > 0 ? [legendEntry('switch', INK, uprightSample())] : []),
      ...(decisions.length > 0 ? [legendEntry('decision', INK, 'triangle')] : []),
    ],
    scales: { x, y },
    tooltip: ({ dataset, raw }) => (raw.decision ? wrapped(`${decisionName(raw.decision)}: ${raw.decision.reason}`)
      : `${dataset.label}: ${formatSize(raw.y)} at ${formatTime(raw.x)}`),
    plugins: [switchMarks(switches)],
    headings: ['Run', 'Lasted', 'Pauses', 'Switches', 'Most in use', 'Most after a pause'],
    rows: [[markedName(run.collector), formatTime(run.duration), formatCount(run.pauses.length),
      formatCount(switches.length), formatSize(greatest(usage.map(point => point.y))),
      orDash(run.pauses.length > 0 ? greatest(run.pauses.map(pause => pause.after)) : null, formatSize)]],
  };
}

/** @type {(decisions: Decision[], switches: Pause[]) => void} */
function showChanges(decisions, switches) {
  const changes = [
    ...decisions.map(decision => ({ start: decision.start, what: decisionName(decision), why: decision.reason })),
    ...switches.map(({ start, from, collector, reason, cause }) =>
      ({ start, what: `switch from ${from} to ${collector}`, why: reason || cause })),
  ].sort(byStart);
  byId('changes').replaceChildren();
  if (changes.length === 0) return;

  const body = element('tbody');
  const more = element('button', { type: 'button' });
  // Each press doubles the table, so that the end of a long one is a few presses away.
  more.onclick = () => {
    const shown = body.rows.length;
    for (const { start, what, why } of changes.slice(shown, Math.max(ROWS_AT_ONCE, 2 * shown)))
      body.append(tableRow([formatTime(start), what, why]));
    more.textContent = `Show more (${formatCount(changes.length - body.rows.length)} left)`;
    more.hidden = body.rows.length === changes.length;
  };
  more.onclick();
  const title = decisions.length > 0 ? 'Decisions and switches' : 'Switches';
  byId('changes').append(element('h3', {}, title), scrollingTable(title, ['At', 'What', 'Why'], body),
    element('p', {}, more));
}

/** @type {(run: Run | undefined) => void} */
function showTimeline(run) {
  const switches = run?.pauses.filter(pause => pause.from !== null) ?? [];
  showChanges(run?.decisions ?? [], switches);
  if (!run) return showFigure('timeline-chart', null, ['There is no log to draw.']);
  const drawable = run.pauses.length > 0 || (!run.cut && run.duration > 0);
  showFigure('timeline-chart', drawable ? heapOverTime(run, switches) : null, [
    run.pauses.length === 0 ? 'This run has no collections.' : '',
    run.cut ? 'The log was cut short, so the run may have gone on.' : '',
    switches.length > MOST_UPRIGHTS ? `Ticks along the top mark ${formatCount(switches.length)} switches.` : '',
  ]);
}
