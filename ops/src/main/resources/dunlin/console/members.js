// The table of nodes: Pekko Management's view of membership, joined by address with Dunlin's view of load.

import { drainButton, forgetButton } from './actions.js';
import * as api from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { h, patch } from './dom.js';
import { bytes, duration, moment, rate, whole, words } from './format.js';
import { poll } from './poll.js';
import { KINDS } from './traffic.js';
import { badge, bar, card, failure, outcome, region, table } from './widgets.js';

const COLUMNS = ['Node', 'State', 'Version', '#Uptime', '#Slots', '#Loaded sets', '#Commands/s', 'Memory', '[Actions]'];
const TONES = { up: 'good', joining: 'busy', leaving: 'warn', unreachable: 'bad', down: 'bad' };

/** `pekko://dunlin@10.0.0.1:17355` becomes `10.0.0.1:17355`. */
const addressOf = (uri) => uri?.replace(/^.*@/, '');

export function membersCard(context) {
  const { cluster, signal } = context;
  const body = region();
  let membership;
  let problem;

  function draw() {
    const view = (nodes) => table('Nodes', COLUMNS, rows(context, nodes, membership));
    patch(body, problem?.status > 0 && !cluster.error && failure(problem), outcome(cluster.nodes, cluster.error, view));
  }

  function show(value, error) {
    membership = value;
    problem = error;
    draw();
  }

  poll({ signal, millis: POLL_MILLIS, load: api.membership, show });
  cluster.watch(signal, draw);
  return card('Nodes', null, body);
}

function rows(context, nodes, membership) {
  const { members = [], unreachable = [], leader, selfNode } = membership ?? {};
  const nameAt = (uri) => nodes.find((node) => node.address === addressOf(uri))?.name ?? addressOf(uri);
  const standing = (address) => ({
    status: members.find(({ node }) => addressOf(node) === address)?.status,
    lostBy: unreachable.find(({ node }) => addressOf(node) === address)?.observedBy.map(nameAt),
    isLeader: addressOf(leader) === address,
    isSelf: addressOf(selfNode) === address,
  });
  const unnamed = members.filter(({ node }) => !nodes.some(({ address }) => address === addressOf(node)));
  return [
    nodes
      .toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
      .map((node) => nodeRow(context, node, standing(node.address))),
    context.cluster.lost.map((node) => lostRow(context, node)),
    unnamed.map(({ node, status }) =>
      h(
        'tr',
        { key: node },
        h('th', { scope: 'row' }, addressOf(node)),
        h('td', badge(status, 'busy')),
        h('td.muted', { colspan: COLUMNS.length - 2 }, 'A member that has not reported its name and load'),
      ),
    ),
  ];
}

const drainBadge = ({ slots, loadedSets }) =>
  slots + loadedSets > 0 ? badge('Draining', 'warn') : badge('Drained', null, 'It holds nothing, and can be stopped');

function lostRow(context, node) {
  return h(
    'tr',
    { key: `${node.name} lost` },
    h('th', { scope: 'row' }, node.name),
    h('td', badge('Lost', 'bad')),
    h('td.muted', { colspan: COLUMNS.length - 3 }, `Since ${moment(node.since)}`),
    h('td.end', forgetButton(context, node)),
  );
}

function nodeRow(context, node, { status, lostBy, isLeader, isSelf }) {
  const { traffic } = context.cluster;
  const commands = traffic.rates(KINDS, node.name).at(-1)?.value;
  const uptime = node.state === 'up' ? traffic.uptimeMillis(node.name) : undefined;
  const share = node.memoryBudget > 0 ? node.memoryBytes / node.memoryBudget : 0;
  return h(
    'tr',
    { key: `${node.name} ${node.address}` },
    h(
      'th',
      { scope: 'row' },
      h(
        'div.inline',
        node.name,
        node.coordinator && badge('Coordinator', null, 'The oldest member. It places slots and runs migrations'),
        isLeader && badge('Leader', null, 'Pekko’s leader. It admits and removes members'),
      ),
      h('div.detail', node.address, isSelf && ' · serves this console'),
    ),
    h(
      'td',
      h('div.inline', badge(words(node.state), TONES[node.state]), node.draining && drainBadge(node)),
      lostBy && h('div.detail', `from ${lostBy.join(', ')}`),
      !lostBy && status && status.toLowerCase() !== node.state && h('div.detail', `Membership: ${status}`),
    ),
    h('td', node.version),
    h('td.number', duration(uptime && Math.round(uptime / 1000))),
    h('td.number', whole(node.slots)),
    h('td.number', whole(node.loadedSets)),
    h('td.number', rate(commands)),
    h(
      'td.gauge',
      bar('meter', `Memory of ${node.name}`, share, share > 0.9 && 'warn'),
      h('div.detail', `${bytes(node.memoryBytes)} of ${bytes(node.memoryBudget)}`),
    ),
    h('td.end', drainButton(context, node)),
  );
}
