// What the key that the user signed in with allows. The node decides; this only spares the user its refusals.

import { button } from './widgets.js';

export const isConfined = (access) => access.confinedToSets || access.confinedToElements;

/** A node of release 0.1.0 has no admin keys, and lets the key that writes do everything. */
export const isAdmin = (access) => access.admin ?? access.access === 'write';

/**
 * A button that changes something, which is disabled if the key does not reach that far.
 *
 * @param reach `elements`, `sets` or `cluster`
 * @param obstacle why else the change is not possible now, if so
 */
export function writeButton({ access }, reach, label, obstacle, properties) {
  const reason =
    (access.access !== 'write' && 'Your key is read-only') ||
    (reach === 'sets' && access.confinedToElements && 'Your key is confined to some elements') ||
    (reach === 'cluster' && !isAdmin(access) && 'It needs an admin key') ||
    obstacle;
  return button(label, { class: 'small', disabled: Boolean(reason), title: reason, ...properties });
}
