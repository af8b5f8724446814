// The pieces that pages are made of.

import { h } from './dom.js';
import { nameText } from './names.js';

/** Isolated, so that right-to-left text in a name cannot reorder what is around it. */
export const name = (value) => h('bdi.name', { class: (typeof value !== 'string' || !value) && 'raw' }, nameText(value));

/** @param tone `good`, `busy`, `warn` or `bad`, or none */
export const badge = (text, tone, title) => h('span.badge', { class: tone, title }, text);

export const hidden = (text) => h('span.visually-hidden', text);

export const button = (label, properties) => h('button.button', { type: 'button', ...properties }, label);

export function pageHead(title, subtitle, ...actions) {
  return h('div.page-head', h('div', h('h1', title), h('div.subtitle', subtitle)), h('div.actions', actions));
}

export function card(title, tools, ...content) {
  return h('section.card', { 'aria-label': title }, h('header', h('h2', title), h('div.actions', tools)), content);
}

export function tile(label, value, note) {
  return h('div.tile', { key: label }, h('dt', label), h('dd.figure', value), h('dd.note', note));
}

/** @param entries pairs of a term and its value */
export function facts(entries) {
  return h('dl.facts', entries.map(([term, value]) => h('div', { key: term }, h('dt', term), h('dd', value))));
}

/** @param columns titles. One that starts with `#` is over numbers, and one in brackets is only for screen readers */
export function table(label, columns, rows) {
  const heading = (title) =>
    h(
      'th',
      { scope: 'col', class: title.startsWith('#') && 'number' },
      title.startsWith('[') ? hidden(title.slice(1, -1)) : title.replace(/^#/, ''),
    );
  return h(
    'div.scroller',
    { key: 'table' },
    h('table', { 'aria-label': label }, h('thead', h('tr', columns.map(heading))), h('tbody', rows)),
  );
}

/** @param role `meter` for a level, `progressbar` for work */
export function bar(role, label, share, tone) {
  const percent = Math.round(100 * Math.min(1, share));
  return h(
    'div.bar',
    { role, class: tone, 'aria-label': label, 'aria-valuenow': percent, 'aria-valuemin': 0, 'aria-valuemax': 100 },
    h('span', { style: { width: `${percent}%` } }),
  );
}

export const loading = () => h('p.placeholder.loading', { key: 'loading' }, 'Loading…');

export const empty = (title, ...text) => h('div.placeholder', { key: 'empty' }, h('strong', title), h('p', text));

export function failure(error, retry) {
  return h(
    'div.failure',
    { key: 'failure', role: 'alert' },
    h('span', error.message.charAt(0).toUpperCase() + error.message.slice(1)),
    retry && button('Try again', { class: 'small', onclick: retry }),
  );
}

/** A place for content that changes. It takes the focus when the control that had it goes away. */
export const region = (...content) => h('div.region', { tabindex: -1 }, content);

/** What a poll has brought: the value through `view`, dimmed beneath the error if it is stale. */
export function outcome(value, error, view) {
  if (value === undefined) {
    return error ? failure(error) : loading();
  }
  // The masthead already says when the node does not answer.
  return [error && error.status !== 0 && failure(error), h('div', { key: 'value', class: error && 'stale' }, view(value))];
}
