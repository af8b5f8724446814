import { h, patch } from './dom.js';
import { blame, form } from './forms.js';
import { refreshAll } from './poll.js';
import { toast } from './toast.js';
import { button, failure } from './widgets.js';

const UNCERTAIN = 'This may have been done, wholly or in part. Look before you try again.';

/**
 * Asks before a change to the cluster. `act` gets the form's controls, and gives the words that report success, or the
 * next question. If the node refuses, the dialog stays open with the reason.
 *
 * @param busy what to say while `act` runs
 * @param reads whether `act` only prepares the next question, so that a lost reply leaves no doubt
 */
export function confirmChange(first) {
  const opener = document.activeElement;
  const surroundings = opener.closest('.region, main');

  function ask({ title, content, verb, dismiss = 'Cancel', danger = false, busy = 'Working…', reads = false, act }) {
    const notice = h('div');
    const confirm = verb && button(verb, { type: 'submit', class: danger ? 'danger' : 'primary' });
    const leave = button(dismiss, { onclick: () => dialog.close() });

    async function submit(controls) {
      if (!confirm || confirm.ariaDisabled) {
        return;
      }
      confirm.ariaDisabled = 'true';
      patch(notice, h('p', { role: 'status' }, busy));
      // What has been sent cannot be called back.
      patch(leave, reads ? dismiss : 'Close');
      try {
        const outcome = await act(controls);
        if (typeof outcome === 'string') {
          toast(outcome);
          dialog.close();
        } else if (dialog.open) {
          ask(outcome);
        }
      } catch (error) {
        const message = error.isUncertain && !reads ? `${error.message.replace(/\.?$/, '.')} ${UNCERTAIN}` : error.message;
        patch(notice, failure({ message }));
        patch(leave, error.isUncertain ? 'Close' : dismiss);
        blame(controls, error);
        if (!dialog.open || !dialog.isConnected) {
          toast(message);
        }
      } finally {
        confirm.ariaDisabled = null;
        refreshAll();
      }
    }

    dialog.replaceChildren(form({}, submit, h('h2', { id: 'dialog-title' }, title), content, notice, h('div.actions', leave, confirm)));
    // Never the confirming button, which the Enter that answered the last question could press.
    (dialog.querySelector('input, select, textarea') ?? leave).focus();
  }

  function onclose() {
    dialog.remove();
    if (!opener.isConnected) {
      surroundings?.focus({ preventScroll: true });
    }
  }

  const dialog = h('dialog', { 'aria-labelledby': 'dialog-title', onclose });
  ask(first);
  // Within the page, so that it goes when the page does.
  document.getElementById('page').append(dialog);
  dialog.showModal();
}
