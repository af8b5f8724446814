// Measures how many of the true nearest neighbours a search of the graph finds.

import { encodeName } from './names.js';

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
