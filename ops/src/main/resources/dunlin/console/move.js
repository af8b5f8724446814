// Moving a set, or one of its partitions, to a node that does not own it.

import { writeButton } from './access.js';
import * as api from './api.js';
import { takesSets } from './cluster.js';
import { confirmChange } from './dialog.js';
import { h, patch } from './dom.js';
import { plural } from './format.js';
import { field, textInput } from './forms.js';
import { nameText } from './names.js';
import { name } from './widgets.js';

const NO_TARGET = 'No other node takes sets';

/** The nodes that at least one of these partitions could go to. */
const targetsOf = ({ nodes = [] }, partitions) => nodes.filter((node) => takesSets(node) && partitions.some(({ owner }) => owner !== node.name));

/** @param set as the API describes it */
export function moveButton(context, set, properties) {
  return writeButton(context, 'cluster', 'Move', targetsOf(context.cluster, set.partitions).length === 0 && NO_TARGET, {
    'aria-label': `Move ${nameText(set.name)}`,
    onclick: () => confirmChange(question(context, set)),
    ...properties,
  });
}

/** Asks for the set first. */
export function moveAnyButton(context) {
  const ask = () =>
    confirmChange({
      title: 'Move a set',
      content: field(`Set in database ${context.db}`, textInput('set', { required: true })),
      verb: 'Next',
      reads: true,
      act: async (controls) => question(context, await api.set(context.db, controls.set.value).describe()),
    });
  const alone = (context.cluster.nodes ?? []).length < 2;
  return writeButton(context, 'cluster', 'Move a set', alone && NO_TARGET, { class: 'primary', onclick: ask });
}

function question({ cluster, db }, set) {
  const title = ['Move ', name(set.name)];
  if (targetsOf(cluster, set.partitions).length === 0) {
    return { title, content: h('p', `${NO_TARGET}.`), dismiss: 'Close' };
  }
  const split = set.partitions.length > 1;
  const partitions = set.partitions.map((partition, index) => ({ ...partition, index }));
  const movable = partitions.filter((partition) => targetsOf(cluster, [partition]).length > 0);
  const which = h(
    'select',
    { name: 'partition', onchange: offerTargets },
    movable.map(({ index, owner }) => h('option', { value: index }, `${index}, on ${owner}`)),
    split && h('option', { value: 'all' }, `All ${partitions.length}`),
  );
  const to = h('select', { name: 'to' });
  const chosen = () => (which.value === 'all' ? partitions : [partitions[which.value]]);

  function offerTargets() {
    const option = (node) => h('option', { key: node.name, value: node.name }, `${node.name} · ${plural(node.slots, 'slot')}`);
    patch(to, targetsOf(cluster, chosen()).map(option));
  }

  offerTargets();
  return {
    title,
    content: [
      h('p', 'Clients go on using it meanwhile. The other sets in its slot move too, and the slot is pinned to the target.'),
      split && field('Partition', which),
      field(split ? 'To' : `From ${set.owner} to`, to),
    ],
    verb: 'Move',
    async act() {
      const partition = split && which.value !== 'all' ? Number(which.value) : undefined;
      const { id, others = [] } = await api.move(db, { set: set.name, partition, to: to.value });
      return others.length === 0
        ? `Migration ${id} to ${to.value} has begun.`
        : `${others.length + 1} migrations to ${to.value} have begun, one for each partition: ${[id, ...others].join(', ')}.`;
    },
  };
}
