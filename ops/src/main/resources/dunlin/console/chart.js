// A line chart over the last minutes. The lines stretch to any width, and the labels are HTML, so they do not.

import { POLL_MILLIS } from './cluster.js';
import { h, patch, svg } from './dom.js';
import { HISTORY_MILLIS } from './traffic.js';

const MINUTE = 60_000;
const STEPS = 4;

/** Samples further apart than this are not joined: the tab was hidden, or the node silent. */
const GAP_MILLIS = 5 * POLL_MILLIS;

/**
 * Returns `{element, draw}`. `draw` takes series of `{label, tone, points: [{time, value}]}`, all at the same times.
 * The legend gives the latest values, or those under the pointer or the arrow keys.
 *
 * @param least the top of the scale while the values are smaller
 */
export function lineChart({ label, format, least, idle }) {
  const element = h('div.chart');
  let series = [];
  let times = [];
  let span = MINUTE;
  let pickedTime = null;

  const x = (time) => 100 * (1 - (times.at(-1) - time) / span);

  function pick(time) {
    pickedTime = time ?? null;
    render();
  }

  function onpointermove({ currentTarget, clientX }) {
    const { left, width } = currentTarget.getBoundingClientRect();
    const distance = (time) => Math.abs(x(time) - (100 * (clientX - left)) / width);
    pick(times.toSorted((a, b) => distance(a) - distance(b))[0]);
  }

  function onkeydown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey) {
      event.preventDefault();
      const at = times.includes(pickedTime) ? times.indexOf(pickedTime) : times.length;
      pick(times[Math.max(0, at + step)]);
    }
  }

  function render() {
    const picked = times.indexOf(pickedTime);
    const values = series.flatMap(({ points }) => points.map(({ value }) => value)).filter((value) => value !== null);
    const top = STEPS * roundUp(Math.max(least, ...values) / STEPS);
    const y = (value) => 100 * (1 - value / top);
    const leave = () => pick(null);
    const entry = ({ label: text, tone, points }) =>
      h('li', { class: tone }, text, ' ', h('strong', format(points.at(picked)?.value)));
    const level = (_, step) => h('div', h('span', step === STEPS ? '0' : format((top * (STEPS - step)) / STEPS)));
    patch(
      element,
      h('ul.legend', { 'aria-live': picked < 0 ? 'off' : 'polite' }, series.map(entry)),
      h(
        'div.plot',
        {
          tabindex: 0,
          role: 'group',
          'aria-label': `${label}. The left and right arrow keys read earlier values.`,
          onpointermove,
          onpointerleave: leave,
          onblur: leave,
          onkeydown,
        },
        h('div.levels', { 'aria-hidden': true }, Array.from({ length: STEPS + 1 }, level)),
        svg(
          'svg',
          { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true },
          series.toReversed().map(({ tone, points }) => svg('g', { class: tone }, runs(points).map((run) => line(run, x, y)))),
          picked >= 0 && svg('path.cursor', { d: `M${x(pickedTime)} 0V100` }),
        ),
        values.length === 0 && h('p.idle', idle),
      ),
      h(
        'div.axis',
        h('span', `${span / MINUTE} min ago`),
        h('span', picked < 0 ? 'now' : new Date(pickedTime).toLocaleTimeString()),
      ),
    );
  }

  function draw(latest) {
    series = latest;
    times = series[0].points.map(({ time }) => time);
    const covered = times.length > 0 ? times.at(-1) - times[0] : 0;
    span = Math.min(HISTORY_MILLIS, MINUTE * Math.max(1, Math.ceil(covered / MINUTE)));
    render();
  }

  return { element, draw };
}

/** The next number that makes a readable step of a scale. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 1.5, 2, 2.5, 3, 4, 5, 7.5].find((factor) => factor * power >= value) ?? 10);
}

/** The stretches of points that have no gap. */
function runs(points) {
  const found = [];
  points.forEach((point, index) => {
    const before = points[index - 1];
    if (point.value === null) {
      return;
    }
    if (before?.value == null || point.time - before.time > GAP_MILLIS) {
      found.push([]);
    }
    found.at(-1).push(point);
  });
  return found;
}

function line(run, x, y) {
  const path = `M${run.map(({ time, value }) => `${x(time).toFixed(2)} ${y(value).toFixed(2)}`).join('L')}`;
  return [
    svg('path.area', { d: `${path}V100H${x(run[0].time).toFixed(2)}Z` }),
    // A step of no length makes a lone point a dot.
    svg('path.line', { d: `${path}h0`, class: run.length === 1 && 'lone' }),
  ];
}
