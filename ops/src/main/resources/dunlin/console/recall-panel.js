import { h, patch } from './dom.js';
import { duration, whole } from './format.js';
import { beamField, blame, field, filterField, form, numberInput, valueOf } from './forms.js';
import { place } from './place.js';
import { measureRecall } from './recall.js';
import { bar, button, empty, failure, region, table } from './widgets.js';

const COLUMNS = ['Check', '#Recall', '#Worst', '#Graph', '#Exact'];

/** Rounded down, so that only a perfect result reads 100%. */
const percent = (share) => `${(Math.floor(share * 1000 + 1e-6) / 10).toFixed(1)}%`;

export function recallPanel({ routes, set, signal }) {
  if (set.index === 'flat') {
    return empty('This set is always searched exactly', 'Its index is flat, so a search misses nothing.');
  }
  const start = button('Run check', { type: 'submit', class: 'primary' });
  const status = h('div.grow');
  const runs = (place().runs ??= []);
  const body = region(runs.length > 0 && results(runs));
  let running = null;
  /** Kept while the number asked for stays the same, so that runs can be compared. */
  let sample = {};

  async function run(controls) {
    if (running) {
      running.abort();
      return;
    }
    running = new AbortController();
    const stop = AbortSignal.any([signal, running.signal]);
    const wanted = valueOf(controls.queries);
    const options = { count: valueOf(controls.count), ef: valueOf(controls.ef), filter: valueOf(controls.filter) };
    const progress = (done) => patch(status, bar('progressbar', 'Recall check', done / wanted));
    let notice = null;
    blame(controls);
    patch(start, 'Stop');
    progress(0);
    try {
      const queries = sample.wanted === wanted ? sample.queries : await routes.sample(wanted);
      const result = await measureRecall(routes, queries, options, stop, progress);
      sample = result ? { wanted, queries } : {};
      if (result) {
        runs.unshift({ ...options, ...result });
      } else if (!stop.aborted) {
        notice = empty('Nothing to compare', 'No query has a neighbour: the set is too small, or the filter too strict.');
      }
    } catch (error) {
      notice = failure(error);
      blame(controls, error);
    }
    running = null;
    patch(start, 'Run check');
    patch(status);
    patch(body, notice, runs.length > 0 && results(runs));
  }

  body.ariaLive = 'polite';
  return [
    form(
      { class: 'fields' },
      run,
      h('p.wide.muted', 'Searches around elements drawn at random from the whole set, in the graph and exactly, and compares the two. Each exact search scans the whole set.'),
      field('Queries', numberInput('queries', { value: 50, max: 1000, required: true })),
      field('Neighbours', numberInput('count', { value: 10, max: 1000, required: true })),
      beamField(),
      filterField(),
      h('div.wide.inline', start, status),
    ),
    body,
  ];
}

function results(runs) {
  const row = (run, index) =>
    h(
      'tr',
      { key: runs.length - index },
      h(
        'th.wrap',
        { scope: 'row' },
        `Top ${whole(run.count)}, ef ${run.ef ?? 'auto'}`,
        h('div.detail', `${whole(run.queries)} ${run.queries === 1 ? 'query' : 'queries'}`, run.filter && [', ', h('code', run.filter)]),
      ),
      h('td.number', h('strong', percent(run.recall))),
      h('td.number', percent(run.worst)),
      h('td.number', duration(run.graphSeconds)),
      h('td.number', duration(run.exactSeconds)),
    );
  return [table('Recall checks', COLUMNS, runs.map(row)), h('p.footnote', 'Times are medians, and include the round trip from this browser.')];
}
