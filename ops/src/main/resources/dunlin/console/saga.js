// What migrations and jobs share: their steps, and how their progress is shown.

import { h } from './dom.js';
import { duration, plural, words } from './format.js';
import { plainWords } from './messages.js';
import { badge, bar } from './widgets.js';

export const SAGA_POLL_MILLIS = 1000;

const BEFORE_CUTOVER = ['queued', 'reserving', 'copying', 'catching-up', 'verifying'];
const COPIED = ['catching-up', 'verifying', 'cutting-over', 'cleaning-up'];
const TONES = { queued: null, done: 'good', aborting: 'warn', aborted: 'warn' };

export const canBeCancelled = ({ state, cancelled }) => BEFORE_CUTOVER.includes(state) && !cancelled;

export const stateBadge = (state) => badge(words(state), state in TONES ? TONES[state] : 'busy');

/** @param amount gives `copied` or `total` in words */
export function progress(label, { state, reason, lag, createdAt, updatedAt }, copied, total, amount) {
  if (state === 'done') {
    const took = duration((Date.parse(updatedAt) - Date.parse(createdAt)) / 1000);
    return h('span.muted', total > 0 ? `${amount(total)} in ${took}` : `Nothing to copy, ${took}`);
  }
  if (state === 'aborted' || state === 'aborting') {
    return h('span.muted.wrap', plainWords(reason ?? ''));
  }
  const over = COPIED.includes(state);
  const text = total > 0 ? `${amount(copied)} of ${amount(total)}` : over ? 'Nothing to copy' : 'Waiting';
  return [
    bar('progressbar', label, over ? 1 : copied / Math.max(1, total)),
    h('div.detail', text, lag > 0 && `, ${plural(lag, 'event')} behind`),
  ];
}
