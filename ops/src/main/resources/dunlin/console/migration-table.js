import { cancelButton } from './actions.js';
import * as api from './api.js';
import { h, patch } from './dom.js';
import { bytes, duration, moment, plural, words } from './format.js';
import { poll } from './poll.js';
import { badge, bar, hidden, outcome, region, table } from './widgets.js';

export const MIGRATION_POLL_MILLIS = 1000;

const COLUMNS = ['Migration', 'Route', 'State', 'Progress', 'Started', '[Actions]'];
const TONES = { queued: null, done: 'good', aborting: 'warn', aborted: 'warn' };
const CAUSES = { operator: 'by request', drain: 'for a drain', stop: 'for a stop', rebalance: 'to rebalance' };
const COPIED = ['catching-up', 'verifying', 'cutting-over', 'cleaning-up'];

/** As many as run at once. */
const ACTIVE_SHOWN = 16;

/** The migrations under way, kept up to date. `frame` gets their table, or null if there are none. */
export function activeMigrations(context, frame) {
  const body = region();
  const view = ({ migrations, next }) => {
    // A drain queues hundreds, and the oldest are the ones that run.
    const shown = migrations.toReversed().slice(0, ACTIVE_SHOWN);
    const more = migrations.length - shown.length;
    return frame(
      shown.length === 0
        ? null
        : [
            migrationTable(context, 'Migrations under way', shown),
            more > 0 && h('p.footnote', `And ${next ? 'over ' : ''}${more} more.`),
          ],
    );
  };
  const load = () => api.migrations({ active: true, limit: 1024 });
  const show = (page, error) => patch(body, outcome(page, error, view));
  poll({ signal: context.signal, millis: MIGRATION_POLL_MILLIS, load, show });
  return body;
}

export function migrationTable(context, label, migrations) {
  const row = (migration) => {
    const { id, slot, sets, cause, from, to, state, createdAt } = migration;
    return h(
      'tr',
      { key: id },
      h('th', { scope: 'row' }, `#${id} · slot ${slot}`, h('div.detail', `${plural(sets, 'set')}, ${CAUSES[cause] ?? cause}`)),
      h('td', from, h('span.muted', { 'aria-hidden': true }, ' → '), hidden(' to '), to),
      h('td', badge(words(state), state in TONES ? TONES[state] : 'busy')),
      h('td.gauge.long', progress(migration)),
      h('td', h('time', { datetime: createdAt }, moment(createdAt))),
      h('td.end', cancelButton(context, migration)),
    );
  };
  return table(label, COLUMNS, migrations.map(row));
}

function progress({ id, state, reason, copiedBytes, totalBytes, lag, createdAt, updatedAt }) {
  if (state === 'done') {
    const took = duration((Date.parse(updatedAt) - Date.parse(createdAt)) / 1000);
    return h('span.muted', totalBytes > 0 ? `${bytes(totalBytes)} in ${took}` : `Nothing to copy, ${took}`);
  }
  if (state === 'aborted' || state === 'aborting') {
    return h('span.muted.wrap', reason);
  }
  const copied = COPIED.includes(state);
  const amount = totalBytes > 0 ? `${bytes(copiedBytes)} of ${bytes(totalBytes)}` : copied ? 'Nothing to copy' : 'Waiting';
  return [
    bar('progressbar', `Migration ${id}`, copied ? 1 : copiedBytes / Math.max(1, totalBytes)),
    h('div.detail', amount, lag > 0 && `, ${plural(lag, 'event')} behind`),
  ];
}
