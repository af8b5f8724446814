/** Browsers open six connections to a host, and the polls need some of them. */
const AT_ONCE = 4;

/** Maps items through an asynchronous function, a few at a time. It starts no more once one fails. */
export async function mapInParallel(items, map) {
  const results = [];
  let next = 0;
  async function work() {
    while (next < items.length) {
      const index = next++;
      results[index] = await map(items[index]);
    }
  }
  try {
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    return results;
  } finally {
    next = items.length;
  }
}
