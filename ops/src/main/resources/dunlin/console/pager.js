import { h } from './dom.js';
import { form, textInput } from './forms.js';
import { justBefore } from './names.js';
import { place } from './place.js';
import { button } from './widgets.js';

/** The way through a listing that only goes forwards: it remembers where each earlier page began. */
export class Pager {
  #starts = place().starts ?? [null];
  #onTurn;
  #box;

  constructor(onTurn) {
    this.#onTurn = onTurn;
  }

  /** Where the current page begins, or null for the first. */
  get after() {
    return this.#starts.at(-1);
  }

  /** @param next the link that the current page came with, or null on the last */
  controls(next) {
    const page = this.#starts.length;
    const jumped = this.#starts[0] !== null;
    if (page === 1 && !next && !jumped) {
      return null;
    }
    // Bound to the page that is shown, so that a double click turns once.
    const starts = this.#starts;
    // A button that is really disabled would drop the focus on reaching the last page.
    const step = (label, possible, to) =>
      button(label, { class: 'small', 'aria-disabled': !possible, onclick: () => possible && this.#turn(to()) });
    return h(
      'div.pager',
      { key: 'pager' },
      h('span.muted', jumped ? `Page ${page} from “${place().from}”` : `Page ${page}`),
      jumped && step('From the start', true, () => [null]),
      step('Previous', page > 1, () => starts.slice(0, -1)),
      step('Next', Boolean(next), () => [...starts, next.match(/[?&]after=([^&]*)/)[1]]),
    );
  }

  rewind() {
    this.#turn([null]);
  }

  /** For a listing in name order. `onJump` gets the name that was typed. */
  jumpForm(label = 'Start at name', onJump = () => {}) {
    const jump = ({ from: { value } }) => {
      // This may add an entry to the history, and the one before must keep its own place.
      if (value !== '') {
        onJump(value);
      }
      place().from = value;
      this.#turn([justBefore(value)]);
    };
    const oninput = ({ currentTarget }) => currentTarget.value === '' && jump({ from: currentTarget });
    this.#box = textInput('from', { type: 'search', 'aria-label': label, placeholder: `${label}…`, value: place().from, oninput });
    return form({ class: 'jump', role: 'search' }, jump, this.#box, button('Go', { type: 'submit' }));
  }

  #turn(starts) {
    this.#starts = starts;
    place().starts = starts;
    if (starts[0] === null && this.#box) {
      this.#box.value = place().from = '';
    }
    this.#onTurn();
  }
}
