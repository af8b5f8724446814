import { isAdmin, isConfined } from './access.js';
import { h, patch } from './dom.js';
import { plainWords } from './messages.js';
import { DATABASES, href } from './route.js';
import { badge, button } from './widgets.js';

/** The titles of the pages that a key can use. The first is where it starts. */
export function pagesFor(access) {
  const onSets = { sets: 'Sets', aliases: 'Aliases', jobs: 'Jobs' };
  return isConfined(access)
    ? onSets
    : { overview: 'Overview', ...onSets, migrations: 'Migrations', ...(access.keyed && isAdmin(access) && { keys: 'Keys' }) };
}

const part = (id) => document.getElementById(id);

export function showMasthead({ page, db }, access, signOut) {
  const link = ([to, title]) => h('a', { href: href({ page: to, db }), 'aria-current': to === page ? 'page' : null }, title);
  const onchange = ({ currentTarget }) => (location.hash = href({ page, db: Number(currentTarget.value) }));
  const options = Array.from({ length: DATABASES }, (_, number) => h('option', { value: number }, number));
  patch(part('pages'), Object.entries(pagesFor(access)).map(link));
  patch(
    part('tools'),
    access.access === 'read' && badge('Read-only', 'warn'),
    isConfined(access) && badge('Confined', 'warn'),
    h('label.inline', 'Database', h('select', { id: 'database', onchange }, options)),
    access.keyed && button('Sign out', { onclick: signOut }),
  );
  part('database').value = db;
}

export function showConnection(lost) {
  patch(part('connection'), lost && h('p.offline', 'The node does not answer. What you see may be out of date. Trying again…'));
}

/** The gravest trouble, on the pages that do not list them all. */
export function showTrouble({ page, db }, troubles) {
  const link = h('a', { href: href({ page: 'overview', db }) }, troubles.length > 1 ? `${troubles.length - 1} more on the overview` : 'See the overview');
  patch(part('trouble'), page !== 'overview' && troubles.length > 0 && h('p.troubled', `${plainWords(troubles[0].detail)}. `, link));
}

export function clearMasthead() {
  ['pages', 'tools', 'connection', 'trouble'].forEach((id) => part(id).replaceChildren());
}
