// Signs in if the node wants a key, and then shows the page that the hash names.
//
// A page is a function from a context to elements. The context has the database `db`, what the key allows as `access`,
// the `node` that serves it, the `cluster`, and a `signal` that aborts when the page is left, which ends its polls.

import { isConfined } from './access.js';
import { aliasesPage } from './aliases-page.js';
import * as api from './api.js';
import { Cluster } from './cluster.js';
import { h } from './dom.js';
import { authentication, key } from './http.js';
import { jobsPage } from './jobs-page.js';
import { keysPage } from './keys-page.js';
import { clearMasthead, pagesFor, showConnection, showMasthead, showTrouble } from './masthead.js';
import { migrationsPage } from './migrations-page.js';
import { overviewPage } from './overview-page.js';
import { restoreScroll } from './place.js';
import { currentRoute, href } from './route.js';
import { setPage } from './set-page.js';
import { setsPage } from './sets-page.js';
import { signInPage } from './sign-in.js';
import { empty, failure, loading, pageHead } from './widgets.js';

const main = document.getElementById('page');
let session = new AbortController();

function show(...content) {
  main.replaceChildren(...content.flat());
  document.title = [main.querySelector('h1')?.textContent, 'Dunlin'].filter(Boolean).join(' · ');
}

function pageFor(context, route) {
  switch (route.page) {
    case 'overview':
      return overviewPage(context);
    case 'sets':
      return route.set === undefined ? setsPage(context) : setPage(context, route);
    case 'aliases':
      return aliasesPage(context);
    case 'jobs':
      return jobsPage(context);
    case 'keys':
      return keysPage(context);
    case 'migrations':
      return migrationsPage(context);
    default:
      return [pageHead('No such page'), empty('', h('a', { href: href({ page: 'overview' }) }, 'Go to the overview'))];
  }
}

async function enter(access) {
  session.abort();
  session = new AbortController();
  const { signal } = session;
  const node = await api.node().catch(() => ({ respPort: 6379, launcher: 'dunlin' }));
  if (signal.aborted) {
    return;
  }
  const cluster = new Cluster(signal, !isConfined(access));
  let visit = new AbortController();

  function navigate() {
    const route = currentRoute();
    if (route.page === 'overview') {
      [route.page] = Object.keys(pagesFor(access));
    }
    visit.abort();
    visit = new AbortController();
    showMasthead(route, access, () => signOut());
    cluster.watch(visit.signal, () => showTrouble(route, cluster.troubles));
    show(pageFor({ db: route.db, access, node, cluster, signal: visit.signal }, route));
    restoreScroll(visit.signal);
  }

  function onHashChange() {
    navigate();
    // The arrow keys change the database at each press, and must stay in its selector.
    if (document.activeElement.id !== 'database') {
      main.focus({ preventScroll: true });
    }
  }

  signal.addEventListener('abort', () => visit.abort());
  addEventListener('hashchange', onHashChange, { signal });
  cluster.watch(signal, () => showConnection(cluster.error?.status === 0));
  navigate();
}

function signOut(notice) {
  session.abort();
  key.set(null);
  clearMasthead();
  show(
    signInPage(notice, async (access) => {
      await enter(access);
      main.focus();
    }),
  );
  main.querySelector('input').focus();
}

async function start() {
  show(loading());
  try {
    await enter(await api.access());
  } catch (error) {
    if (error.status !== 401) {
      show(failure(error, start));
    }
  }
}

authentication.addEventListener('refused', () => {
  // Several requests can be refused at once.
  if (!session.signal.aborted) {
    signOut(key.get() !== null && 'The node no longer accepts your key.');
  }
});
document.getElementById('skip').onclick = () => main.focus();
start();
