/** One string in a storage area, or null. Where the browser forbids storage, it lasts as long as the page. */
export function stored(area, name) {
  let value = attempt(() => window[area].getItem(name));
  return {
    get: () => value,
    set(next) {
      value = next;
      attempt(() => (next === null ? window[area].removeItem(name) : window[area].setItem(name, next)));
    },
  };
}

function attempt(access) {
  try {
    return access();
  } catch {
    return null;
  }
}
