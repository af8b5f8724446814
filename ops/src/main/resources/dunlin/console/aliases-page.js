import { writeButton } from './access.js';
import * as api from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { field, textInput } from './forms.js';
import { listing } from './listing.js';
import { encodeName, nameText } from './names.js';
import { href } from './route.js';
import { empty, name, pageHead, table } from './widgets.js';

export function aliasesPage(context) {
  const { db, signal } = context;
  const row = ({ alias, set }) =>
    h(
      'tr',
      { key: encodeName(alias) },
      h('th.wrap', { scope: 'row' }, name(alias)),
      h('td.wrap', h('a', { href: href({ page: 'sets', db, set }) }, name(set))),
      h('td.end', h('div.inline', pointButton(context, alias), deleteButton(context, alias))),
    );
  const view = ({ aliases }) =>
    aliases.length > 0
      ? table('Aliases', ['Alias', 'Set', '[Actions]'], aliases.map(row))
      : empty('No aliases', 'Give clients an alias, and you can switch them to another set at one moment.');
  return [
    pageHead('Aliases', `Second names for the sets of database ${db}.`, pointButton(context)),
    listing({ signal, millis: POLL_MILLIS, load: (page) => api.aliases(db, page), view }),
  ];
}

/** Without an alias, the dialog asks for one. */
function pointButton(context, alias) {
  const isNew = alias === undefined;
  const ask = () =>
    confirmChange({
      title: isNew ? 'New alias' : ['Switch ', name(alias)],
      content: [
        h('p', 'From now on, every request under the alias goes to this set.'),
        isNew && field('Alias', textInput('alias', { required: true })),
        field('Set', textInput('set', { required: true })),
      ],
      verb: isNew ? 'Create' : 'Switch',
      async act(controls) {
        const now = await api.putAlias(context.db, alias ?? controls.alias.value, controls.set.value);
        return `${nameText(now.alias)} stands for ${nameText(now.set)}.`;
      },
    });
  const properties = isNew ? { class: 'primary' } : { 'aria-label': `Switch ${nameText(alias)}` };
  return writeButton(context, 'sets', isNew ? 'New alias' : 'Switch', null, { ...properties, onclick: ask });
}

function deleteButton(context, alias) {
  const ask = () =>
    confirmChange({
      title: ['Delete the alias ', name(alias), '?'],
      content: h('p', 'Its set stays. Clients that still use the alias find no set, and their next write creates one of that name.'),
      verb: 'Delete',
      danger: true,
      act: () => api.deleteAlias(context.db, alias).then(() => `The alias ${nameText(alias)} is deleted.`),
    });
  return writeButton(context, 'sets', 'Delete', null, { 'aria-label': `Delete ${nameText(alias)}`, onclick: ask });
}
