// What is wrong with the cluster, in the node's words, and what to do about it.

import { h, patch } from './dom.js';
import { words } from './format.js';
import { plainWords } from './messages.js';
import { badge, card, region } from './widgets.js';

const KINDS = {
  'stalled-database': ['bad', 'Look at the database’s locks, disk and network. Restart no node meanwhile.'],
  'ownerless-slots': ['bad', 'Commands on the sets there wait, and are refused after 30 seconds.'],
  'unreachable-node': ['bad', 'Unless it answers soon, it is put out and other nodes take its sets. That needs the database.'],
  'lost-node': ['bad', 'Start it again, or forget it below if it is gone for good.'],
  'unusable-object-store': ['bad', 'Writes go on and the journal grows. A set that no node has in memory may not load.'],
  'missing-replicas': ['warn', 'No data is at risk, but a failover would be slower. Replicas need nodes with memory to spare.'],
  'stuck-drain': ['warn', 'It keeps trying. Add a node or memory, or undrain it.'],
};

/** Empty in a healthy cluster. */
export function troubleCard({ cluster, signal }) {
  const place = region();
  place.ariaLive = 'polite';
  cluster.watch(signal, () => {
    const list = h('ul.troubles', { class: cluster.error && 'stale' }, cluster.troubles.map(item));
    patch(place, cluster.troubles.length > 0 && card('Trouble', null, list));
  });
  return place;
}

function item({ kind, node, detail }) {
  const [tone, advice] = KINDS[kind] ?? ['warn'];
  return h('li', { key: `${kind} ${node}` }, badge(words(kind), tone), h('div', `${plainWords(detail)}.`, h('div.detail', advice)));
}
