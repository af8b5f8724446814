// Turns the nodes' running totals into rates and latency percentiles.

export const KINDS = ['search', 'read', 'write'];
export const HISTORY_MILLIS = 5 * 60_000;

export class Traffic {
  /** Oldest first: `{time, nodes}`, where `nodes` maps a name to what that node did since its last reading. */
  #samples = [];
  #readings = new Map();
  #bounds = [];

  /** @param stats a reply of /v1/cluster/stats */
  add(stats, time) {
    const nodes = new Map();
    for (const reading of stats.nodes) {
      const earlier = this.#readings.get(reading.name);
      if (earlier && follows(reading, earlier)) {
        nodes.set(reading.name, difference(reading, earlier));
      }
      this.#readings.set(reading.name, reading);
    }
    this.#bounds = stats.bounds;
    this.#samples = [...this.#samples.filter((sample) => sample.time > time - HISTORY_MILLIS), { time, nodes }];
  }

  uptimeMillis(node) {
    return this.#readings.get(node)?.uptimeMillis;
  }

  /** Commands per second, as `{time, value}`. A value is null where nothing is known. Without `node`, of all nodes. */
  rates(kinds, node) {
    return this.#series(kinds, node, (parts) => sum(parts.map((part) => part.rate)));
  }

  /** Error replies per second, with those to requests that never became a command on a set. */
  errorRates(node) {
    return this.#series(['errors'], node, (parts) => sum(parts.map((part) => part.rate)));
  }

  /** In seconds. A value is also null where there were no commands. */
  latencies(kind, quantile, node) {
    return this.#series([kind], node, (parts) => {
      const buckets = parts[0].buckets.map((_, index) => sum(parts.map((part) => part.buckets[index])));
      return percentile(this.#bounds, buckets, quantile);
    });
  }

  #series(kinds, node, measure) {
    return this.#samples.map(({ time, nodes }) => {
      const parts = [...nodes]
        .filter(([name]) => !node || name === node)
        .flatMap(([, activity]) => kinds.map((kind) => activity[kind]));
      return { time, value: parts.length > 0 ? measure(parts) : null };
    });
  }
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** False after a restart, when the totals have begun again. */
function follows(reading, earlier) {
  return (
    reading.uptimeMillis > earlier.uptimeMillis && KINDS.every((kind) => reading[kind].count >= earlier[kind].count)
  );
}

/** By the node's own clock, so that a slow reply or a missed one does not bend a rate. */
function difference(reading, earlier) {
  const seconds = (reading.uptimeMillis - earlier.uptimeMillis) / 1000;
  const of = (now, then) => ({
    rate: (now.count - then.count) / seconds,
    buckets: now.buckets.map((count, index) => Math.max(0, count - then.buckets[index])),
  });
  return {
    ...Object.fromEntries(KINDS.map((kind) => [kind, of(reading[kind], earlier[kind])])),
    errors: { rate: Math.max(0, reading.errors - earlier.errors) / seconds },
  };
}

/** Interpolates within a bucket. The last one has no upper bound, so it gives its lower. */
function percentile(bounds, buckets, quantile) {
  let rank = quantile * sum(buckets);
  for (const [index, count] of buckets.entries()) {
    if (count > 0 && rank <= count) {
      const lower = bounds[index - 1] ?? 0;
      return lower + ((bounds[index] ?? lower) - lower) * (rank / count);
    }
    rank -= count;
  }
  return null;
}
