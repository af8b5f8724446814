import { h, patch } from './dom.js';
import { elementTable } from './element-table.js';
import { plural } from './format.js';
import { blame, filterField, form, valueOf } from './forms.js';
import { Pager } from './pager.js';
import { place } from './place.js';
import { poll } from './poll.js';
import { button, empty, failure, loading, outcome, region } from './widgets.js';

const PAGE_SIZE = 15;
const POLL_MILLIS = 5000;

/** A set's elements in name order, a page at a time: all of them, or those that match a filter. */
export function elementBrowser({ routes, signal }, chosen) {
  const body = region(loading());
  const pager = new Pager(() => reload());
  const filterForm = form({ class: 'jump filter' }, applyFilter, filterField({ value: place().filter }), button('Apply', { type: 'submit' }));
  let draw = () => {};

  function applyFilter(controls) {
    place().filter = valueOf(controls.filter);
    blame(controls);
    pager.rewind();
  }

  async function load() {
    const { filter } = place();
    const [page, count] = await Promise.all([routes.elements({ after: pager.after, limit: PAGE_SIZE, filter }), filter && routes.count(filter)]);
    return { ...page, filter, count };
  }

  function view({ elements, next, filter, count }) {
    const none =
      pager.after !== null
        ? empty('No elements from here on', 'Elements are in the byte order of their names.')
        : filter
          ? empty('Nothing matches', 'An element fails a filter that names a field which it lacks.')
          : empty('This set is empty', 'Its elements appear here once they are added.');
    return [
      filter && h('p.footnote', { key: 'count', role: 'status' }, `${plural(count, 'element')} ${count === 1 ? 'matches' : 'match'}.`),
      elements.length > 0 ? elementTable('Elements', elements, chosen) : none,
      pager.controls(next),
    ];
  }

  function show(page, error) {
    const badFilter = error?.field === 'filter';
    draw = () => patch(body, badFilter ? failure(error) : outcome(page, error, view));
    draw();
    filterForm.elements.filter.ariaInvalid = badFilter ? 'true' : null;
    if (page?.elements.length > 0) {
      chosen.suggest(page.elements[0].id);
    }
  }

  const reload = poll({ signal, millis: POLL_MILLIS, load, show });
  chosen.onChange(() => draw());
  return [h('div.toolbar.stack', pager.jumpForm('Go to id', chosen.open), filterForm), body];
}
