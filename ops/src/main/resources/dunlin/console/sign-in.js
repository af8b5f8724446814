import * as api from './api.js';
import { h, patch } from './dom.js';
import { field, form } from './forms.js';
import { Problem, key } from './http.js';
import { button, failure } from './widgets.js';

const WRONG_KEY = 'The node does not accept this key.';

/** Calls `onSignedIn` with what the key allows. Only a key that the node has accepted is kept. */
export function signInPage(notice, onSignedIn) {
  const refusal = h('div', notice && failure(new Problem(notice, 401)));

  async function submit({ key: input }) {
    const offered = input.value.trim();
    try {
      // A browser refuses to send anything else in a header.
      if (!/^[ -~]+$/.test(offered)) {
        throw new Problem(WRONG_KEY, 401);
      }
      const access = await api.access(offered);
      key.set(offered);
      onSignedIn(access);
    } catch (error) {
      patch(refusal, failure(error.status === 401 ? new Problem(WRONG_KEY, 401) : error));
      input.focus();
      input.select();
    }
  }

  return form(
    { class: 'card sign-in' },
    submit,
    h('h1', 'Sign in'),
    h('p.muted', 'Enter this cluster’s ', h('code', 'DUNLIN_API_KEY'), ', its ', h('code', 'DUNLIN_READ_KEY'), ', or a key that you were given.'),
    field('Key', h('input', { type: 'password', name: 'key', required: true, autocomplete: 'off' })),
    refusal,
    button('Sign in', { type: 'submit', class: 'primary' }),
    h('p.detail', 'The key is kept in this tab, until you sign out or close it.'),
  );
}
