const changes = new EventTarget();

/** Runs every poll now, after something was changed. */
export const refreshAll = () => changes.dispatchEvent(new Event('change'));

/**
 * Calls `load` now, and again `millis` after each outcome, until `signal` aborts. A hidden tab asks for nothing.
 * `show` gets the last good value and the current error, either of which may be undefined.
 *
 * Returns a function that loads at once, and drops the outcome of any load that is under way.
 */
export function poll({ signal, millis, load, show }) {
  let timer;
  let turn = 0;
  let value;

  async function run() {
    clearTimeout(timer);
    if (signal.aborted || document.hidden) {
      return;
    }
    const mine = ++turn;
    const outcome = await load().then(
      (loaded) => ({ loaded }),
      (error) => ({ loaded: value, error }),
    );
    if (mine === turn && !signal.aborted) {
      value = outcome.loaded;
      timer = setTimeout(run, millis);
      show(value, outcome.error);
    }
  }

  changes.addEventListener('change', run, { signal });
  document.addEventListener('visibilitychange', run, { signal });
  run();
  return run;
}
