import * as api from './api.js';
import { poll } from './poll.js';
import { Traffic } from './traffic.js';

export const POLL_MILLIS = 2000;

export const takesSets = (node) => node.state === 'up' && !node.draining;

/** The cluster as last seen. It outlives the pages, so the charts have their history when the overview returns. */
export class Cluster {
  /** Undefined until the first reply. */
  nodes;
  lost = [];
  troubles = [];
  error;
  traffic = new Traffic();
  trafficError;

  #changes = new EventTarget();

  /** @param visible false for a key that is confined, and may not ask */
  constructor(signal, visible) {
    if (!visible) {
      return;
    }
    const watch = (load, keep) => {
      const show = (value, error) => {
        keep(value, error);
        this.#changes.dispatchEvent(new Event('change'));
      };
      poll({ signal, millis: POLL_MILLIS, load, show });
    };
    // Apart, since the statistics wait for the other nodes and the list does not.
    watch(api.cluster, ({ nodes, lost = [], troubles = [] } = {}, error) => Object.assign(this, { nodes, lost, troubles, error }));
    watch(api.stats, (stats, error) => {
      this.trafficError = error;
      this.traffic.add(error ? { bounds: stats?.bounds ?? [], nodes: [] } : stats, Date.now());
    });
  }

  /** Calls the listener now, and after each reply until `signal` aborts. */
  watch(signal, listener) {
    this.#changes.addEventListener('change', () => listener(), { signal });
    listener();
  }
}
