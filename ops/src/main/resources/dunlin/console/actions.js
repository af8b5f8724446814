// The buttons that change the cluster, each with its question.

import { writeButton } from './access.js';
import * as api from './api.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { plural } from './format.js';
import { field, filterField, textInput } from './forms.js';
import { nameText } from './names.js';
import { canBeCancelled } from './saga.js';
import { name } from './widgets.js';

const takesSets = (node) => node.state === 'up' && !node.draining;

/** @param set as the API describes it. Without one, the dialog asks for a name */
export function moveButton(context, set, properties) {
  const nodes = context.cluster.nodes ?? [];
  const split = set?.partitions.length > 1;
  const targets = nodes.filter((node) => takesSets(node) && (split || node.name !== set?.owner));
  const partition = ({ owner }, index) => h('option', { value: index }, `${index}, on ${owner}`);
  const option = (node) => h('option', { value: node.name }, `${node.name} · ${plural(node.slots, 'slot')}`);
  const ask = () =>
    confirmChange({
      title: set ? ['Move ', name(set.name)] : 'Move a set',
      content: [
        h('p', 'Clients go on using it meanwhile. The other sets in its slot move too, and the slot is pinned to the target.'),
        !set && field(`Set in database ${context.db}`, textInput('set', { required: true })),
        split && field('Partition', h('select', { name: 'partition' }, set.partitions.map(partition))),
        field(set && !split ? `From ${set.owner} to` : 'To', h('select', { name: 'to' }, targets.map(option))),
      ],
      verb: 'Move',
      async act(controls) {
        const { id, to } = await api.move(context.db, {
          set: set ? set.name : controls.set.value,
          partition: split ? Number(controls.partition.value) : undefined,
          to: controls.to.value,
        });
        return `Migration ${id} to ${to} has begun.`;
      },
    });
  const obstacle = (nodes.length < 2 || targets.length === 0) && 'No other node takes sets';
  return writeButton(context, 'cluster', set ? 'Move' : 'Move a set', obstacle, {
    'aria-label': set && `Move ${nameText(set.name)}`,
    onclick: ask,
    ...properties,
  });
}

/** @param done is called once elements may have gone */
export function deleteMatchesButton(context, routes, done) {
  const ask = () =>
    confirmChange({
      title: 'Delete by filter',
      content: [h('p', 'Every element that matches is deleted for good. A search with the same filter shows them first.'), filterField()],
      verb: 'Delete',
      danger: true,
      async act(controls) {
        const { removed } = await routes.deleteMatches(controls.filter.value);
        done();
        return `${plural(removed, 'element')} deleted.`;
      },
    });
  return writeButton(context, 'elements', 'Delete by filter', null, { class: null, onclick: ask });
}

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
  const { id, slot, from, to } = migration;
  const ask = () =>
    confirmChange({
      title: `Cancel migration ${id}?`,
      content: h('p', `Slot ${slot} stays on ${from}, and ${to} discards what it has copied.`),
      verb: 'Cancel migration',
      dismiss: 'Let it run',
      danger: true,
      act: () => api.cancel(id).then(() => `Migration ${id} is cancelled.`),
    });
  const properties = { 'aria-label': `Cancel migration ${id}`, onclick: ask };
  return canBeCancelled(migration) && writeButton(context, 'cluster', 'Cancel', null, properties);
}
