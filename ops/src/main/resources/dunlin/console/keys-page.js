import { writeButton } from './access.js';
import * as api from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { confirmChange } from './dialog.js';
import { h, patch } from './dom.js';
import { moment } from './format.js';
import { choice, field, textInput, timeInput, timeOf, valueOf } from './forms.js';
import { Problem } from './http.js';
import { parseTyped } from './json.js';
import { listing } from './listing.js';
import { badge, button, card, empty, name, pageHead, table } from './widgets.js';

const COLUMNS = ['Key', 'Access', 'Sets', 'Elements', 'Expires', '[Actions]'];

export function keysPage(context) {
  const fresh = h('div');
  const showOnce = ({ name: keyName, key }) =>
    patch(
      fresh,
      card(
        'Your new key',
        button('Hide', { class: 'small', onclick: () => patch(fresh) }),
        h('div.toolbar', h('p', 'Copy ', name(keyName), ' now. It is not shown again.'), h('code.wrap', key)),
      ),
    );
  const view = ({ keys }) =>
    keys.length > 0
      ? table('Keys', COLUMNS, keys.map((key) => row(context, key)))
      : empty('No stored keys', 'Give each application or tenant a key of its own.');
  return [
    pageHead('Keys', 'The keys in the database. Those of the environment are not listed.', createButton(context, showOnce)),
    fresh,
    listing({ signal: context.signal, millis: POLL_MILLIS, load: api.keys, view }),
  ];
}

function row(context, key) {
  const { id, access, sets, where, expiresAt } = key;
  const all = () => h('span.muted', 'All');
  const expired = expiresAt && Date.parse(expiresAt) <= Date.now();
  return h(
    'tr',
    { key: id },
    h('th.wrap', { scope: 'row' }, name(key.name), h('div.detail', id)),
    h('td', access),
    h('td.wrap', sets ? sets.map((pattern) => h('div.code', pattern)) : all()),
    h('td.wrap', where ? h('span.code', where) : all()),
    h('td', expired ? badge('Expired', 'warn') : expiresAt ? moment(expiresAt) : 'Never'),
    h('td.end', deleteButton(context, key)),
  );
}

function createButton(context, made) {
  const ask = () =>
    confirmChange({
      title: 'New key',
      content: [
        field('Name', textInput('name', { required: true })),
        field('Access', choice('access', ['read', 'write', 'admin'])),
        field('Only these sets, one pattern on each line', h('textarea.code', { name: 'sets', rows: 2, placeholder: 'acme-*' })),
        field('Only the elements that match', textInput('where', { class: 'code', placeholder: '{"field": "tenant", "eq": "acme"}' })),
        field('Expires', timeInput('expiresAt')),
      ],
      verb: 'Create',
      async act(controls) {
        const key = await api.createKey({
          name: controls.namedItem('name').value,
          access: controls.access.value,
          sets: valueOf(controls.sets)?.split('\n').map((line) => line.trim()).filter(Boolean),
          where: condition(valueOf(controls.where)),
          expiresAt: timeOf(controls.expiresAt),
        });
        made(key);
        return `The key ${key.name} works from now on.`;
      },
    });
  return writeButton(context, 'cluster', 'New key', null, { class: 'primary', onclick: ask });
}

/** Text that is no object must not reach the node as a null, which would leave the key unconfined. */
function condition(text) {
  const where = text === undefined ? undefined : parseTyped(text);
  if (where === null) {
    throw new Problem('The condition must be a JSON object.', 400, 'where');
  }
  return where;
}

function deleteButton(context, { id, name: keyName }) {
  const ask = () =>
    confirmChange({
      title: ['Delete the key ', name(keyName), '?'],
      content: h('p', 'It stops working on every node within a second, on open connections too.'),
      verb: 'Delete',
      danger: true,
      act: () => api.deleteKey(id).then(() => `The key ${keyName} has ended.`),
    });
  return writeButton(context, 'cluster', 'Delete', null, { 'aria-label': `Delete ${keyName}`, onclick: ask });
}
