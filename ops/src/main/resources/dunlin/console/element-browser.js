import { h, patch } from './dom.js';
import { elementTable } from './element-table.js';
import { Pager } from './pager.js';
import { poll } from './poll.js';
import { empty, loading, outcome, region } from './widgets.js';

const PAGE_SIZE = 15;
const POLL_MILLIS = 5000;

/** A set's elements in name order, a page at a time. */
export function elementBrowser({ routes, signal }, chosen) {
  const body = region(loading());
  const pager = new Pager(() => reload());
  let draw = () => {};

  function view({ elements, next }) {
    const none = pager.after === null
      ? empty('This set is empty', 'Its elements appear here once they are added.')
      : empty('No elements from here on', 'Elements are in the byte order of their names.');
    return [elements.length > 0 ? elementTable('Elements', elements, chosen) : none, pager.controls(next)];
  }

  function show(page, error) {
    draw = () => patch(body, outcome(page, error, view));
    draw();
    if (page?.elements.length > 0) {
      chosen.suggest(page.elements[0].id);
    }
  }

  const load = () => routes.elements({ after: pager.after, limit: PAGE_SIZE });
  const reload = poll({ signal, millis: POLL_MILLIS, load, show });
  chosen.onChange(() => draw());
  return [h('div.toolbar', pager.jumpForm()), body];
}
