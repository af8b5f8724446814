import * as api from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { deleteMatchesButton } from './delete-matches.js';
import { h, patch } from './dom.js';
import { elementBrowser } from './element-browser.js';
import { inspector } from './inspector.js';
import { moveButton } from './move.js';
import { place } from './place.js';
import { poll } from './poll.js';
import { recallPanel } from './recall-panel.js';
import { currentRoute, href, remember } from './route.js';
import { searchPanel } from './search-panel.js';
import { setButtons } from './set-actions.js';
import { setCards, setTiles } from './set-facts.js';
import { tabs } from './tabs.js';
import { button, empty, failure, loading, name, pageHead, region } from './widgets.js';

export function setPage(context, route) {
  const { cluster, db, signal } = context;
  const routes = api.set(db, route.set);
  const allSets = () => h('a', { href: href({ page: 'sets', db }) }, `Sets of database ${db}`);
  const action = h('div.actions');
  const top = region(loading());
  const middle = h('div.columns.workbench');
  const bottom = h('div.columns');
  let described;
  let bench = new AbortController();

  function drawAction() {
    patch(
      action,
      described && [
        deleteMatchesButton(context, described, routes, startAgain),
        setButtons(context, described),
        moveButton(context, described, { class: null }),
      ],
    );
  }

  /** The next description builds the lists anew. */
  function startAgain() {
    delete place().search;
    clearBench();
    route = currentRoute();
  }

  function clearBench() {
    bench.abort();
    bench = new AbortController();
    middle.replaceChildren();
  }

  function show(set, error) {
    const missing = error?.status === 404;
    described = missing ? undefined : set;
    drawAction();
    patch(
      top,
      missing && h('section.card', empty('There is no such set', 'It may have been deleted, or be in another database.')),
      error && !missing && (error.status > 0 || !set) && failure(error),
      described && h('dl.tiles', { class: error && 'stale' }, setTiles(set)),
    );
    patch(bottom, described && setCards(set));
    if (!described) {
      clearBench();
    } else if (!middle.firstChild) {
      middle.append(...workbench({ db, routes, signal: AbortSignal.any([signal, bench.signal]), set }, route));
    }
  }

  poll({ signal, millis: POLL_MILLIS, load: routes.describe, show });
  cluster.watch(signal, drawAction);
  return [h('nav.crumbs', { 'aria-label': 'Breadcrumb' }, allSets()), pageHead(name(route.set), null, action), top, middle, bottom];
}

/** The ways to find elements, beside the one that is chosen. */
function workbench(source, route) {
  const findSimilar = (id) =>
    button('Find similar', {
      class: 'small',
      onclick() {
        finders.open('search');
        search.near(id);
      },
    });
  const chosen = inspector(source, findSimilar);
  const search = searchPanel(source, chosen);
  const panels = {
    elements: ['Elements', elementBrowser(source, chosen)],
    search: ['Search', search.element],
    recall: ['Recall check', recallPanel(source)],
  };
  const finders = tabs('Ways into the set', panels, route.tab, (tab) => remember({ tab }));
  if (route.element !== undefined) {
    chosen.suggest(route.element);
  }
  return [finders.element, chosen.element];
}
