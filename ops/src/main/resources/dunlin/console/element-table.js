import { h } from './dom.js';
import { score } from './format.js';
import { indented } from './json.js';
import { encodeName, nameText, textOf } from './names.js';
import { href } from './route.js';
import { name, table } from './widgets.js';

/** More than a cell shows. Attributes can be megabytes long. */
const PREVIEW_LENGTH = 200;

/** Null for an element without attributes. */
export function attributesText({ attributes, attributesBase64 }, indent) {
  if (attributesBase64 !== undefined) {
    return textOf(atob(attributesBase64)) ?? nameText({ base64: attributesBase64 });
  }
  return attributes !== null && indent ? indented(attributes) : attributes;
}

/**
 * Elements or search results, whose names open them in the inspector.
 *
 * @param here the `{db, set}` of the page. A result from another set leads to that set's page
 */
export function elementTable(label, elements, chosen, here) {
  const scored = 'score' in elements[0];
  const mixed = 'set' in elements[0];
  const row = (element) => {
    const elsewhere = mixed && encodeName(element.set) !== encodeName(here.set);
    const key = `${elsewhere ? `${encodeName(element.set)}/` : ''}${encodeName(element.id)}`;
    const title = nameText(element.id);
    const opener = elsewhere
      ? h('a', { title, href: href({ page: 'sets', db: here.db, set: element.set, element: element.id }) }, name(element.id))
      : h('button.link', { title, type: 'button', onclick: () => chosen.open(element.id) }, name(element.id));
    return h(
      'tr',
      { key, 'aria-current': key === chosen.key() ? true : null },
      h('th.clipped', { scope: 'row' }, opener),
      mixed && h('td.clipped', name(element.set)),
      scored && h('td.number', score(element.score)),
      h('td.clipped.code.muted', attributesText(element)?.slice(0, PREVIEW_LENGTH)),
    );
  };
  const columns = ['Element', mixed && 'Set', scored && '#Score', 'Attributes'].filter(Boolean);
  return h('div.elements', { key: 'elements' }, table(label, columns, elements.map(row)));
}
