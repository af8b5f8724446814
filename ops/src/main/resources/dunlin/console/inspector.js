import { isAddressable } from './api.js';
import { h, patch } from './dom.js';
import { attributesText } from './element-table.js';
import { moment, plural } from './format.js';
import { encodeName } from './names.js';
import { MOST_DRAWN, neighbourhood } from './neighbourhood.js';
import { mapInParallel } from './parallel.js';
import { remember } from './route.js';
import { empty, facts, failure, name, region } from './widgets.js';

/**
 * The card of the chosen element. `open(id)` chooses one, `suggest(id)` does so unless one is chosen, `key()` is its
 * encoded name, and `onChange` adds a listener.
 *
 * @param action makes a button for an element
 */
export function inspector({ routes, set }, action) {
  const body = region(empty('No element is chosen', 'Choose one to see its place in the graph.'));
  const element = h('section.card.inspector', { 'aria-label': 'Chosen element' }, body);
  const listeners = [];
  let key = null;
  let turn = 0;

  async function choose(id) {
    const mine = ++turn;
    key = encodeName(id);
    listeners.forEach((listener) => listener());
    body.ariaBusy = 'true';
    const content = await load(id, () => mine === turn).then(details, (error) => failure(error, () => choose(id)));
    if (mine === turn) {
      body.ariaBusy = null;
      const walking = body.querySelector('.neighbourhood')?.contains(document.activeElement);
      patch(body, h('header', h('h2', name(id)), h('div.actions', action(id))), content);
      if (walking) {
        body.querySelector('.centre')?.focus({ preventScroll: true });
      }
    }
  }

  async function load(id, isWanted) {
    const [found, links] = await Promise.all([routes.element(id), hasGraph(set) ? routes.links(id) : []]);
    const closest = links.toSorted((a, b) => b.score - a.score).slice(0, MOST_DRAWN);
    const neighbours = await mapInParallel(closest, async (link) => ({
      ...link,
      // The picture is still true to the element without a neighbour's own links.
      links: isWanted() && isAddressable(link.id) ? await routes.links(link.id).catch(() => []) : [],
    }));
    return { found, neighbours, total: links.length };
  }

  function details({ found, neighbours, total }) {
    const attributes = attributesText(found, 2);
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
    remember({ element: id });
    await choose(id);
    // In a narrow window this card is below the list.
    if (element.getBoundingClientRect().top > innerHeight / 1.5) {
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
