import { writeButton } from './access.js';
import * as api from './api.js';
import { confirmChange } from './dialog.js';
import { h } from './dom.js';
import { bytes, moment, plural, words } from './format.js';
import { listing } from './listing.js';
import { href } from './route.js';
import { SAGA_POLL_MILLIS, canBeCancelled, progress, stateBadge } from './saga.js';
import { copyPastButton } from './set-actions.js';
import { empty, hidden, name, pageHead, table } from './widgets.js';

const COLUMNS = ['Job', 'Set', 'State', 'Progress', 'Started', '[Actions]'];

export function jobsPage(context) {
  const view = ({ jobs }) =>
    jobs.length > 0
      ? table('Jobs', COLUMNS, jobs.map((job) => row(context, job)))
      : empty('No jobs', 'Rebuilds and copies show their progress here. Start one from the page of its set.');
  return [
    pageHead('Jobs', 'Rebuilds and copies in all databases, newest first.', copyPastButton(context)),
    listing({ signal: context.signal, millis: SAGA_POLL_MILLIS, load: api.jobs, view }),
  ];
}

function row(context, job) {
  const { id, kind, set, db, to, toDb, asOf, state, copied, total, unit, createdAt } = job;
  const link = (database, key) => h('a', { href: href({ page: 'sets', db: database, set: key }) }, name(key));
  const amount = unit === 'bytes' ? bytes : (count) => plural(count, 'element');
  return h(
    'tr',
    { key: id },
    h('th', { scope: 'row' }, `#${id} · ${words(kind)}`, asOf && h('div.detail', `As of ${moment(asOf)}`)),
    h('td.wrap', link(db, set), kind === 'copy' && [h('span.muted', { 'aria-hidden': true }, ' → '), hidden(' to '), link(toDb, to)]),
    h('td', stateBadge(state)),
    h('td.gauge.long', progress(`Job ${id}`, job, copied, total, amount)),
    h('td', h('time', { datetime: createdAt }, moment(createdAt))),
    h('td.end', canBeCancelled(job) && cancelButton(context, job)),
  );
}

function cancelButton(context, { id, set }) {
  const ask = () =>
    confirmChange({
      title: `Cancel job ${id}?`,
      content: h('p', name(set), ' stays as it is, and what has been built so far is discarded.'),
      verb: 'Cancel job',
      dismiss: 'Let it run',
      danger: true,
      act: () => api.cancelJob(id).then(() => `Job ${id} is cancelled.`),
    });
  return writeButton(context, 'sets', 'Cancel', null, { 'aria-label': `Cancel job ${id}`, onclick: ask });
}
