// The buttons that change the cluster, each with its question.

import { writeButton } from './access.js';
import * as api from './api.js';
import { takesSets } from './cluster.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { plural } from './format.js';
import { canBeCancelled } from './saga.js';

export function drainButton(context, node) {
  const change = node.draining
    ? {
        verb: 'Undrain',
        content: h('p', 'It takes sets and replicas again. If rebalancing is on, slots then move back to it.'),
        act: () => api.undrain(node.name).then(() => `${node.name} takes sets again.`),
      }
    : {
        verb: 'Drain',
        danger: true,
        content: h(
          'p',
          `Everything on it moves to other nodes: ${plural(node.slots, 'slot')}, and its replicas. `,
          'It goes on serving clients, and takes no sets until it is undrained.',
        ),
        act: () => api.drain(node.name).then(() => `${node.name} is draining.`),
      };
  const alone = !context.cluster.nodes.some((other) => other.name !== node.name && takesSets(other));
  return writeButton(context, 'cluster', change.verb, !node.draining && alone && 'No other node takes sets', {
    'aria-label': `${change.verb} ${node.name}`,
    onclick: () => confirmChange({ title: `${change.verb} ${node.name}?`, ...change }),
  });
}

export function forgetButton(context, node) {
  const ask = () =>
    confirmChange({
      title: `Forget ${node.name}?`,
      content: h('p', 'The cluster stops missing it, and its alert ends. No data is deleted, and the node may still join again.'),
      verb: 'Forget',
      danger: true,
      act: () => api.forget(node.name).then(() => `${node.name} is forgotten.`),
    });
  return writeButton(context, 'cluster', 'Forget', null, { 'aria-label': `Forget ${node.name}`, onclick: ask });
}

/** Nothing for a migration that is past cancelling. */
export function cancelButton(context, migration) {
  const { id, slot, from, to, cause } = migration;
  const question =
    cause === 'drain'
      ? {
          title: `Stop the drain of ${from}?`,
          content: h('p', `A drain would start this migration again, so it ends as a whole. Slot ${slot} and all that has not moved yet stay on ${from}.`),
          verb: 'Stop the drain',
          act: () => api.undrain(from).then(() => `${from} takes sets again.`),
        }
      : {
          title: `Cancel migration ${id}?`,
          content: h(
            'p',
            `${to} discards what it has copied. `,
            cause === 'stop' ? `${from} is stopping, so slot ${slot} still goes to another node.` : `Slot ${slot} stays on ${from}.`,
          ),
          verb: 'Cancel migration',
          act: () => api.cancel(id).then(() => `Migration ${id} is cancelled.`),
        };
  const ask = () => confirmChange({ ...question, dismiss: 'Let it run', danger: true });
  const properties = { 'aria-label': `Cancel migration ${id}`, onclick: ask };
  return canBeCancelled(migration) && writeButton(context, 'cluster', 'Cancel', null, properties);
}
