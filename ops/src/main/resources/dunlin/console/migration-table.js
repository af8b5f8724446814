import { cancelButton } from './actions.js';
import * as api from './api.js';
import { h, patch } from './dom.js';
import { bytes, moment, plural } from './format.js';
import { poll } from './poll.js';
import { href } from './route.js';
import { SAGA_POLL_MILLIS, progress, stateBadge } from './saga.js';
import { hidden, name, outcome, region, table } from './widgets.js';

const COLUMNS = ['Migration', 'Sets', 'Route', 'State', 'Progress', 'Started', '[Actions]'];
const CAUSES = { operator: 'by request', drain: 'for a drain', stop: 'for a stop', rebalance: 'to rebalance' };

const MOST_NAMED = 10;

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
  poll({ signal: context.signal, millis: SAGA_POLL_MILLIS, load, show });
  return body;
}

export function migrationTable(context, label, migrations) {
  const row = (migration) => {
    const { id, slot, cause, from, to, state, copiedBytes, totalBytes, createdAt } = migration;
    return h(
      'tr',
      { key: id },
      h('th', { scope: 'row' }, `#${id} · slot ${slot}`, h('div.detail', CAUSES[cause] ?? cause)),
      h('td.wrap', setsOf(migration)),
      h('td', from, h('span.muted', { 'aria-hidden': true }, ' → '), hidden(' to '), to),
      h('td', stateBadge(state)),
      h('td.gauge.long', progress(`Migration ${id}`, migration, copiedBytes, totalBytes, bytes)),
      h('td', h('time', { datetime: createdAt }, moment(createdAt))),
      h('td.end', cancelButton(context, migration)),
    );
  };
  return table(label, COLUMNS, migrations.map(row));
}

/** The node lists the first few of the sets that the slot has now. */
function setsOf({ inSlot = [], sets }) {
  const link = ({ set, db, partition }) =>
    h(
      'div',
      h('a', { href: href({ page: 'sets', db, set }) }, name(set)),
      h('span.detail', partition !== null && `, partition ${partition}`, db > 0 && `, database ${db}`),
    );
  const more = sets - inSlot.length;
  return inSlot.length === 0
    ? h('span.muted', sets > 0 ? `${plural(sets, 'set')}, since deleted` : 'None')
    : [inSlot.map(link), more > 0 && inSlot.length >= MOST_NAMED && h('div.detail', `and ${more} more`)];
}
