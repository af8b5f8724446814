// It describes no set, so an overview that is left open keeps none in memory.

import * as api from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { h, patch } from './dom.js';
import { firstSet } from './first-set.js';
import { bytes, duration, plural, rate, whole } from './format.js';
import { membersCard } from './members.js';
import { activeMigrations } from './migration-table.js';
import { poll } from './poll.js';
import { href } from './route.js';
import { KINDS } from './traffic.js';
import { trafficCharts } from './traffic-charts.js';
import { troubleCard } from './trouble.js';
import { card, pageHead, region, tile } from './widgets.js';

export function overviewPage(context) {
  const { cluster, db, signal } = context;
  const figures = h('dl.tiles');
  const welcome = region();
  cluster.watch(signal, () => patch(figures, tiles(cluster)));
  poll({
    signal,
    millis: POLL_MILLIS,
    load: () => api.sets(db, { limit: 1 }),
    show: (page) => patch(welcome, page?.sets.length === 0 && firstSet(context)),
  });
  const history = () => h('a', { href: href({ page: 'migrations', db }) }, 'All migrations');
  return [
    pageHead('Overview'),
    troubleCard(context),
    welcome,
    figures,
    trafficCharts(context),
    membersCard(context),
    activeMigrations(context, (table) => table && card('Migrations under way', history(), table)),
  ];
}

function tiles({ nodes, lost, traffic }) {
  const total = (field) => nodes?.reduce((sum, node) => sum + node[field], 0);
  const latest = (series) => series.at(-1)?.value;
  const up = nodes?.filter((node) => node.state === 'up').length;
  const expected = nodes?.length + lost.length;
  const versions = [...new Set(nodes?.map((node) => node.version).filter(Boolean))];
  return [
    tile(
      'Nodes up',
      nodes ? h('span', { class: up < expected && 'alarming' }, `${up} of ${expected}`) : whole(null),
      versions.length > 1 ? plural(versions.length, 'version') : `Version ${versions[0] ?? whole(null)}`,
    ),
    tile('Commands per second', rate(latest(traffic.rates(KINDS))), `${rate(latest(traffic.errorRates()))} errors per second`),
    tile(
      'Median search',
      duration(latest(traffic.latencies('search', 0.5))),
      `99th percentile ${duration(latest(traffic.latencies('search', 0.99)))}`,
    ),
    tile('Memory for sets', bytes(total('memoryBytes')), `of ${bytes(total('memoryBudget'))}`),
  ];
}
