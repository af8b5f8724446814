import { h } from './dom.js';

const SHOWN_MILLIS = 5000;

/** Says briefly that something was done, to screen readers too. */
export function toast(...content) {
  const message = h('div.toast', content);
  document.getElementById('toasts').append(message);
  setTimeout(() => message.remove(), SHOWN_MILLIS);
}
