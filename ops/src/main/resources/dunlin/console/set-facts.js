// What the description of a set says, as figures and cards.

import { h } from './dom.js';
import { bytes, duration, moment, plural, whole } from './format.js';
import { lagBadge, ownersOf } from './replicas.js';
import { card, facts, table, tile } from './widgets.js';

export function setTiles(set) {
  return [
    tile('Elements', whole(set.size), `${whole(set.withAttributes)} with attributes`),
    tile('Waiting to be linked', whole(set.pending), 'Searchable meanwhile'),
    tile('Memory', bytes(set.memoryBytes), set.size > 0 ? `${bytes(Math.round(set.memoryBytes / set.size))} per element` : 'While loaded'),
    tile('Files', bytes(set.fileBytes), `On ${ownersOf(set).join(', ')}`),
  ];
}

export const setCards = (set) => [card('Settings', null, settings(set)), card('Copies', null, copies(set))];

function settings(set) {
  return facts([
    ['Dimensions', set.reduce ? `${whole(set.dimensions)}, reduced to ${whole(set.reduce)}` : whole(set.dimensions)],
    ['Metric', set.metric],
    ['Quantization', set.quantization],
    ['Index', set.index],
    ['M', whole(set.m)],
    ['Beam width for linking', whole(set.ef)],
    ['Replicas wanted', whole(set.wantedReplicas)],
    ['Partitions', whole(set.partitions.length)],
    ['When empty', set.keptWhenEmpty ? 'Kept' : 'Deleted'],
    ['History', set.historySeconds > 0 ? duration(set.historySeconds) : 'None'],
    ['Expires', set.expiresAt ? moment(set.expiresAt) : 'Never'],
  ]);
}

function copies({ partitions, wantedReplicas }) {
  const split = partitions.length > 1;
  const rows = ({ owner, size, sequence, digest, replicas }, index) => {
    const row = (node, role, state, hash) =>
      h(
        'tr',
        { key: `${index} ${node}` },
        split && h('td', role === 'Owner' && [index, h('div.detail', plural(size, 'element'))]),
        h('th', { scope: 'row' }, node),
        h('td', role),
        h('td', state),
        h('td.code.muted', hash),
      );
    return [
      row(owner, 'Owner', `At event ${whole(sequence)}`, digest),
      replicas.map((replica) => row(replica.node, 'Replica', lagBadge(replica), replica.digest)),
    ];
  };
  const lacking = partitions.reduce((sum, { replicas }) => sum + Math.max(0, wantedReplicas - replicas.length), 0);
  return [
    table('Copies', [split && 'Partition', 'Node', 'Role', 'State', 'Digest'].filter(Boolean), partitions.map(rows)),
    lacking > 0 && h('p.footnote', `${plural(lacking, 'more replica')} wanted. Each copy needs a node of its own.`),
  ];
}
