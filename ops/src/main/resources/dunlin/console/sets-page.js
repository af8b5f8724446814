// Describing a set loads it into memory, so only the sets of the page in view are described.

import * as api from './api.js';
import { h, patch } from './dom.js';
import { firstSet } from './first-set.js';
import { bytes, moment, plural, whole } from './format.js';
import { moveButton } from './move.js';
import { encodeName } from './names.js';
import { Pager } from './pager.js';
import { mapInParallel } from './parallel.js';
import { poll } from './poll.js';
import { lagBadge, missingBadge, ownersOf, slowestReplicas } from './replicas.js';
import { href } from './route.js';
import { empty, name, outcome, pageHead, region, table } from './widgets.js';

const PAGE_SIZE = 20;
const POLL_MILLIS = 3000;
const COLUMNS = ['Set', '#Elements', '#Memory', 'Owner', 'Replicas', '[Actions]'];

export function setsPage(context) {
  const { cluster, db, signal } = context;
  const body = region();
  const pager = new Pager(() => reload());
  /** By encoded name: `{set, error, asking}`. */
  let descriptions = new Map();
  let listing = {};
  let rounds = 0;

  const draw = () => patch(body, outcome(listing.page, listing.error, view));

  function view({ sets, next, after }) {
    if (sets.length === 0 && after === null) {
      return firstSet(context);
    }
    const rows = sets.map((set) => row(context, set.name, descriptions.get(encodeName(set.name))));
    return h(
      'section.card',
      rows.length > 0 ? table('Sets', COLUMNS, rows) : empty('No sets from here on', 'Sets are in the byte order of their names.'),
      pager.controls(next),
    );
  }

  /** Each row fills in by itself, since a set that is loading or failing over can take a while. */
  async function describe(setName) {
    const entry = descriptions.get(encodeName(setName));
    if (entry && !entry.asking && !signal.aborted) {
      entry.asking = true;
      const result = await api.set(db, setName).describe().then(
        (set) => ({ set, error: null }),
        (error) => ({ error }),
      );
      Object.assign(entry, result, { asking: false });
      draw();
    }
  }

  function show(page, error) {
    listing = { page, error };
    const names = page?.sets.map((set) => set.name) ?? [];
    const keys = names.map(encodeName);
    const changed = keys.some((key) => !descriptions.has(key));
    descriptions = new Map(keys.map((key) => [key, descriptions.get(key) ?? {}]));
    draw();
    // Rounds that overlapped would take up the browser's connections while sets are slow to answer.
    if (!error && (changed || rounds === 0)) {
      rounds++;
      mapInParallel(names, describe).finally(() => rounds--);
    }
  }

  async function load() {
    const { after } = pager;
    return { ...(await api.sets(db, { after, limit: PAGE_SIZE })), after };
  }

  const reload = poll({ signal, millis: POLL_MILLIS, load, show });
  cluster.watch(signal, draw);
  return [pageHead('Sets', `Where the sets of database ${db} and their replicas live.`, pager.jumpForm()), body];
}

function row(context, setName, { set, error }) {
  const link = h('a', { href: href({ page: 'sets', db: context.db, set: setName }) }, name(setName));
  const key = encodeName(setName);
  if (!set || error?.status > 0) {
    const note = h('td.wrap', { colspan: COLUMNS.length - 1, class: error ? 'alarming' : 'muted' }, error?.message ?? 'Loading…');
    return h('tr', { key }, h('th.wrap', { scope: 'row' }, link), note);
  }
  const traits = [
    `${whole(set.dimensions)} dimensions`,
    set.metric,
    set.quantization,
    set.partitions.length > 1 && plural(set.partitions.length, 'partition'),
    set.expiresAt && `expires ${moment(set.expiresAt)}`,
  ];
  const replica = (copy) => h('div.inline', copy.node, lagBadge(copy));
  const replicas = [...slowestReplicas(set).map(replica), missingBadge(context.cluster, set)].filter(Boolean);
  return h(
    'tr',
    { key },
    h('th.wrap', { scope: 'row' }, link, h('div.detail', traits.filter(Boolean).join(' · '))),
    h('td.number', whole(set.size), set.pending > 0 && h('div.detail', `${whole(set.pending)} to link`)),
    h('td.number', bytes(set.memoryBytes)),
    h('td', h('div.stack', ownersOf(set).map((node) => h('div', node)))),
    h('td', replicas.length > 0 ? h('div.stack', replicas) : h('span.muted', 'None')),
    h('td.end', moveButton(context, set)),
  );
}
