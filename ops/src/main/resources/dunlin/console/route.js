// A place in the console is a hash, such as #/sets/birds?db=3&tab=search&element=knot.

import { decodeName, encodeName } from './names.js';
import { pushPlace } from './place.js';

export const DATABASES = 16;

/** `{page, db, set, tab, element}`, of which the last three may be undefined. */
export function currentRoute() {
  const [path, query = ''] = location.hash.split('?');
  const [, page, set] = path.split('/');
  // URLSearchParams would decode names as UTF-8, which not all of them are.
  const { db, tab, element } = Object.fromEntries(query.split('&').map((pair) => pair.split('=')));
  return {
    page: page || 'overview',
    db: /^\d+$/.test(db) && db < DATABASES ? Number(db) : 0,
    set: set === undefined ? undefined : decodeName(set),
    tab,
    element: element === undefined ? undefined : decodeName(element),
  };
}

export function href({ page, db, set, tab, element }) {
  const query = [db && `db=${db}`, tab && `tab=${tab}`, element !== undefined && `element=${encodeName(element)}`]
    .filter(Boolean)
    .join('&');
  return `#/${page}${set === undefined ? '' : `/${encodeName(set)}`}${query && `?${query}`}`;
}

/** Records a change within the page, for reloads and shared links, without building the page again. */
export function remember(change) {
  history.replaceState(history.state, '', href({ ...currentRoute(), ...change }));
}

/** As `remember`, for a step that Back undoes. */
export function advance(change) {
  const next = href({ ...currentRoute(), ...change });
  if (next !== location.hash) {
    pushPlace(next);
  }
}
