import { h, patch } from './dom.js';
import { Pager } from './pager.js';
import { poll } from './poll.js';
import { outcome, region } from './widgets.js';

const PAGE_SIZE = 20;

/** A card with a listing that is kept up to date, a page at a time. `load` gets `{after, limit}`, and `view` its reply. */
export function listing({ signal, millis, load, view }) {
  const body = region();
  const pager = new Pager(() => reload());
  const card = (page) => h('section.card', view(page), pager.controls(page.next));
  const reload = poll({
    signal,
    millis,
    load: () => load({ after: pager.after, limit: PAGE_SIZE }),
    show: (page, error) => patch(body, outcome(page, error, card)),
  });
  return body;
}
