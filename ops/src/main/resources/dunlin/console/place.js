// What the user had done on a page, kept for each entry of the browser's history, so that Back and Forward bring it back.

const places = new Map();

/** The object for the current entry. A page reads it as it is built, and writes to it as the user works. */
export function place() {
  if (!places.has(history.state)) {
    history.replaceState(add({}), '');
  }
  return places.get(history.state);
}

/** Adds an entry for a step within the page, which starts with all that the current one has. */
export function pushPlace(url) {
  history.pushState(add({ ...place() }), '', url);
}

/** Scrolls to where the entry was left, as soon as the page has grown that long, unless the user moves first. */
export function restoreScroll(signal) {
  const { scroll = 0 } = place();
  const settled = new AbortController();
  const until = AbortSignal.any([signal, settled.signal]);
  const growth = new ResizeObserver(() => {
    scrollTo(0, scroll);
    if (Math.abs(scrollY - scroll) < 1) {
      settled.abort();
    }
  });
  growth.observe(document.body);
  until.addEventListener('abort', () => growth.disconnect());
  ['wheel', 'keydown', 'pointerdown'].forEach((type) => addEventListener(type, () => settled.abort(), { signal: until }));
}

function add(state) {
  const id = `${performance.timeOrigin} ${places.size}`;
  places.set(id, state);
  return id;
}

history.scrollRestoration = 'manual';
addEventListener('scroll', () => (place().scroll = scrollY));
