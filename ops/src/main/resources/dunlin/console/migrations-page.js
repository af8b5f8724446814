import * as api from './api.js';
import { h, patch } from './dom.js';
import { bytes } from './format.js';
import { activeMigrations, migrationTable } from './migration-table.js';
import { moveAnyButton } from './move.js';
import { Pager } from './pager.js';
import { poll } from './poll.js';
import { SAGA_POLL_MILLIS } from './saga.js';
import { card, empty, outcome, pageHead, region } from './widgets.js';

const PAGE_SIZE = 20;
const SETTINGS_POLL_MILLIS = 5000;

export function migrationsPage(context) {
  const { cluster, signal } = context;
  const subtitle = h('span', '\u00a0');
  const action = h('div');
  const show = (settings) => settings && patch(subtitle, describe(settings));
  poll({ signal, millis: SETTINGS_POLL_MILLIS, load: api.settings, show });
  cluster.watch(signal, () => patch(action, moveAnyButton(context)));
  const idle = () => empty('Nothing is moving', 'Moves, drains and rebalancing show their progress here.');
  return [
    pageHead('Migrations', subtitle, action),
    card('Under way', null, activeMigrations(context, (table) => table ?? idle())),
    card('History', null, history(context)),
  ];
}

function describe({ rebalance, rebalancePaused, maxTransfers, transferBytesPerSecond }) {
  const state = !rebalance ? 'off' : rebalancePaused ? `paused: ${rebalancePaused}` : 'on';
  return `Rebalancing is ${state}. Copies run ${maxTransfers} at a time, at up to ${bytes(transferBytesPerSecond)}/s into a node.`;
}

function history(context) {
  const body = region();
  const pager = new Pager(() => reload());
  const view = ({ migrations, next }) => {
    const ended = migrations.filter(({ state }) => state === 'done' || state === 'aborted');
    return [
      ended.length > 0
        ? migrationTable(context, 'Past migrations', ended)
        : empty(next ? 'None on this page has ended' : 'No past migrations', 'They are listed here once done or aborted.'),
      pager.controls(next),
    ];
  };
  const reload = poll({
    signal: context.signal,
    millis: SAGA_POLL_MILLIS,
    load: () => api.migrations({ after: pager.after, limit: PAGE_SIZE }),
    show: (page, error) => patch(body, outcome(page, error, view)),
  });
  return body;
}
