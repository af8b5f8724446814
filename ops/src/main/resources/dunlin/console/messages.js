// Puts the node's messages, which are written for programmers, in the words of the console.

import { bytes } from './format.js';
import { decodeName, nameText } from './names.js';

/** What the forms call the API's fields. */
const LABELS = {
  allowPartial: 'Allow a partial result',
  asOf: 'As of',
  count: 'Results',
  ef: 'Beam width',
  expiresAt: 'Expires',
  groupBy: 'Group by',
  groupLimit: 'Results per group',
  historySeconds: 'Seconds of history',
  text: 'Keywords',
  where: 'Condition',
};

/** A message about one of these says by itself what it is about. */
const UNNAMED = ['set', 'sets', 'to', 'id', 'element', 'node', 'alias', 'partition', 'body', 'path'];

/** @param field the one that the message starts with, if any */
export function plainWords(message, field) {
  if (!field || !message.startsWith(`${field}: `)) {
    return reworded(message);
  }
  const root = field.replace(/[.[].*/, '');
  const rest = reworded(message.slice(field.length + 2));
  return UNNAMED.includes(root) ? rest : `${LABELS[root] ?? root}: ${rest}`;
}

/** What is in quotes is the user's own. */
function reworded(text) {
  return text.replace(/'([^']*)' in db (\d+)|"[^"]*"|'[^' ]*'|\b[a-z]+[A-Z]\w*|\d{4,} bytes|(?<=can spare )\d+/g, (part, name, db) => {
    if (name !== undefined) {
      return `“${nameText(decodeName(name))}” in database ${db}`;
    }
    return /^\d/.test(part) ? bytes(parseInt(part, 10)) : Object.hasOwn(LABELS, part) ? `“${LABELS[part]}”` : part;
  });
}
