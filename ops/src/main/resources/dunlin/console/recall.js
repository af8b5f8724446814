// Measures how many of the true nearest neighbours a search of the graph finds.

import { isAddressable } from './api.js';
import { encodeName } from './names.js';
import { mapInParallel } from './parallel.js';

const HOPS = 4;

/**
 * Up to `count` elements to use as queries. The first names of a set may all be alike, so each is exchanged for the
 * end of a short random walk through the graph.
 */
export async function sampleQueries(routes, count, signal) {
  const { elements, next } = await routes.elements({ limit: count });
  const starts = elements.map(({ id }) => id);
  if (!next) {
    return starts;
  }
  const ends = await mapInParallel(starts, async (start) => {
    let at = start;
    for (let hop = 0; hop < HOPS && isAddressable(at) && !signal.aborted; hop++) {
      const links = (await unlessRemoved(routes.links(at))) ?? [];
      at = links[Math.floor(Math.random() * links.length)]?.id ?? at;
    }
    return at;
  });
  return [...new Map([...ends, ...starts].map((id) => [encodeName(id), id])).values()].slice(0, count);
}

/**
 * Searches around each query twice, one request at a time, until `signal` aborts. Gives `{queries, recall, worst,
 * graphSeconds, exactSeconds}` with median times, or null if no query had a neighbour.
 */
export async function measureRecall(routes, queries, { count, ef, filter }, signal, onProgress) {
  const trials = [];
  for (const [index, element] of queries.entries()) {
    if (signal.aborted) {
      break;
    }
    const search = async (options) => {
      const started = performance.now();
      // An element finds itself, which would flatter the graph.
      const hits = await unlessRemoved(routes.search({ element, count: count + 1, filter, ...options }));
      const others = hits?.filter(({ id }) => encodeName(id) !== encodeName(element)).slice(0, count);
      return { hits: others, seconds: (performance.now() - started) / 1000 };
    };
    const graph = await search({ ef });
    const exact = await search({ exact: true });
    if (graph.hits && exact.hits?.length > 0) {
      trials.push({ recall: recallOf(graph.hits, exact.hits), graph: graph.seconds, exact: exact.seconds });
    }
    onProgress(index + 1);
  }
  if (trials.length === 0) {
    return null;
  }
  const median = (field) => trials.map((trial) => trial[field]).sort((a, b) => a - b)[trials.length >> 1];
  return {
    queries: trials.length,
    recall: trials.reduce((sum, { recall }) => sum + recall, 0) / trials.length,
    worst: Math.min(...trials.map(({ recall }) => recall)),
    graphSeconds: median('graph'),
    exactSeconds: median('exact'),
  };
}

/** By score, since an element that ties with the last true neighbour is as good as that one. */
function recallOf(found, truth) {
  const good = found.filter(({ score }) => score >= truth.at(-1).score);
  return Math.min(1, good.length / truth.length);
}

/** Clients may remove elements during a check. */
function unlessRemoved(reply) {
  return reply.catch((error) => (error.status === 404 && error.field !== 'set' ? null : Promise.reject(error)));
}
