import { h, patch } from './dom.js';
import { blame, form } from './forms.js';
import { refreshAll } from './poll.js';
import { toast } from './toast.js';
import { button, failure } from './widgets.js';

/**
 * Asks before a change to the cluster. `act` gets the form's controls and gives the words that report success. If the
 * node refuses, the dialog stays open with the reason.
 */
export function confirmChange({ title, content, verb, dismiss = 'Cancel', danger = false, act }) {
  const opener = document.activeElement;
  const surroundings = opener.closest('.region, main');
  const refusal = h('div');
  const confirm = button(verb, { type: 'submit', class: danger ? 'danger' : 'primary' });

  async function submit(controls) {
    if (confirm.ariaDisabled) {
      return;
    }
    confirm.ariaDisabled = 'true';
    try {
      toast(await act(controls));
      dialog.close();
      refreshAll();
    } catch (error) {
      patch(refusal, failure(error));
      blame(controls, error);
      if (!dialog.open) {
        toast(error.message);
      }
    } finally {
      confirm.ariaDisabled = null;
    }
  }

  function onclose() {
    dialog.remove();
    if (!opener.isConnected) {
      surroundings?.focus({ preventScroll: true });
    }
  }

  const dialog = h(
    'dialog',
    { 'aria-labelledby': 'dialog-title', onclose },
    form(
      {},
      submit,
      h('h2', { id: 'dialog-title' }, title),
      content,
      refusal,
      h('div.actions', button(dismiss, { onclick: () => dialog.close() }), confirm),
    ),
  );
  // Within the page, so that it goes when the page does.
  document.getElementById('page').append(dialog);
  dialog.showModal();
}
