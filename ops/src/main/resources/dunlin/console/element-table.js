import { h } from './dom.js';
import { score } from './format.js';
import { encodeName, nameText } from './names.js';
import { name, table } from './widgets.js';

/** More than a cell shows. Attributes can be megabytes long. */
const PREVIEW_LENGTH = 200;

/** Null for an element without attributes. */
export function attributesText({ attributes, attributesBase64 }, indent) {
  if (attributesBase64 !== undefined) {
    return nameText({ base64: attributesBase64 });
  }
  return attributes ? JSON.stringify(attributes, null, indent) : null;
}

/** Elements or search results, whose names open them in the inspector. */
export function elementTable(label, elements, chosen) {
  const scored = 'score' in elements[0];
  const row = (element) => {
    const key = encodeName(element.id);
    const open = { type: 'button', title: nameText(element.id), onclick: () => chosen.open(element.id) };
    return h(
      'tr',
      { key, 'aria-current': key === chosen.key() ? true : null },
      h('th.clipped', { scope: 'row' }, h('button.link', open, name(element.id))),
      scored && h('td.number', score(element.score)),
      h('td.clipped.code.muted', attributesText(element)?.slice(0, PREVIEW_LENGTH)),
    );
  };
  const columns = scored ? ['Element', '#Score', 'Attributes'] : ['Element', 'Attributes'];
  return h('div.elements', { key: 'elements' }, table(label, columns, elements.map(row)));
}
