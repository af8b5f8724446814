import { isAddressable } from './api.js';
import { POLL_MILLIS } from './cluster.js';
import { h, patch } from './dom.js';
import { attributesText } from './element-table.js';
import { moment, plural } from './format.js';
import { encodeName } from './names.js';
import { MOST_DRAWN, neighbourhood } from './neighbourhood.js';
import { mapInParallel } from './parallel.js';
import { poll } from './poll.js';
import { advance } from './route.js';
import { empty, facts, failure, name, region } from './widgets.js';

/**
 * The card of the chosen element, which is kept up to date. `open(id)` chooses one, `suggest(id)` does so unless one is chosen, `key()` is its
 * encoded name, and `onChange` adds a listener.
 *
 * @param action makes a button for an element
 */
export function inspector({ routes, set, signal }, action) {
  const body = region(empty('No element is chosen', 'Choose one to see its place in the graph.'));
  const element = h('section.card.inspector', { 'aria-label': 'Chosen element' }, body);
  const listeners = [];
  let key = null;
  let watch = new AbortController();

  /** Resolves once the card shows the element. */
  function choose(id) {
    watch.abort();
    watch = new AbortController();
    const until = AbortSignal.any([signal, watch.signal]);
    const shown = Promise.withResolvers();
    let last;
    key = encodeName(id);
    listeners.forEach((listener) => listener());
    body.ariaBusy = 'true';

    // The picture takes a request for each neighbour, so it is loaded again only for a changed element.
    async function refresh() {
      const found = await routes.element(id);
      const same = last?.found.updatedAt === found.updatedAt && last.found.version === found.version && last.total > 0;
      return same ? last : { found, ...(await loadLinks(id, until)) };
    }

    function show(loaded, error) {
      if (!error && loaded === last) {
        return;
      }
      const missing = error?.status === 404;
      const gone = loaded ? empty('This element has been deleted') : empty('There is no such element', 'An id must match in every character.');
      const walking = body.querySelector('.neighbourhood')?.contains(document.activeElement);
      const content = missing ? gone : error ? failure(error) : details(loaded);
      patch(body, h('header', h('h2', name(id)), h('div.actions', !missing && action(id))), content);
      if (walking && !last) {
        body.querySelector('.centre')?.focus({ preventScroll: true });
      }
      last = error ? undefined : loaded;
      body.ariaBusy = null;
      shown.resolve();
    }

    poll({ signal: until, millis: POLL_MILLIS, load: refresh, show });
    return shown.promise;
  }

  async function loadLinks(id, until) {
    const links = hasGraph(set) ? await routes.links(id) : [];
    const closest = links.toSorted((a, b) => b.score - a.score).slice(0, MOST_DRAWN);
    const neighbours = await mapInParallel(closest, async (link) => ({
      ...link,
      // The picture is still true to the element without a neighbour's own links.
      links: !until.aborted && isAddressable(link.id) ? await routes.links(link.id).catch(() => []) : [],
    }));
    return { neighbours, total: links.length };
  }

  function details({ found, neighbours, total }) {
    const attributes = attributesText(found, true);
    const noGraph =
      hasGraph(set)
        ? empty('No links', 'The element is alone in its set, or waits to be linked.')
        : empty('This set has no graph', `Its index is ${set.index}.`);
    return [
      total > 0 ? neighbourhood(found.id, neighbours, total, open) : noGraph,
      h(
        'div.section',
        { key: 'record' },
        h('h3', 'attributesBase64' in found ? 'Attributes, which are not a JSON object' : 'Attributes'),
        attributes === null ? h('p.muted', 'None') : h('pre', { tabindex: 0 }, attributes),
        h('h3', `Vector of ${plural(found.vector.length, 'dimension')}`),
        h('pre.vector', { tabindex: 0 }, found.vector.join(', ')),
      ),
      facts([
        ['Version', found.version],
        ['Created', moment(found.createdAt)],
        ['Updated', moment(found.updatedAt)],
        ['Expires', found.expiresAt ? moment(found.expiresAt) : 'Never'],
      ]),
    ];
  }

  async function open(id) {
    advance({ element: id });
    await choose(id);
    // In a wide window this card keeps beside the list. In a narrow one it is below it.
    element.scrollTop = 0;
    const { top } = element.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 1.5) {
      element.scrollIntoView();
    }
  }

  return {
    element,
    open,
    suggest: (id) => key === null && choose(id),
    key: () => key,
    onChange: (listener) => listeners.push(listener),
  };
}

function hasGraph(set) {
  return set.index === 'graph' || set.index === 'hnsw';
}
