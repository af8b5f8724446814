import { h } from './dom.js';
import { duration, plural } from './format.js';
import { badge } from './widgets.js';

/** A replica that is further behind refuses reads. */
const STALE_MILLIS = 5000;

/** The nodes that own the partitions of a set. */
export const ownersOf = (set) => [...new Set(set.partitions.map(({ owner }) => owner))];

/** For each node that has replicas of a set, the one that is furthest behind. */
export function slowestReplicas(set) {
  const behind = ({ lag }) => lag ?? Number.MAX_SAFE_INTEGER;
  const byNode = Map.groupBy(set.replicas, ({ node }) => node);
  return [...byNode.values()].map((replicas) => replicas.toSorted((a, b) => behind(b) - behind(a))[0]);
}

/** Nothing unless the set's owner reports that trouble, since a small cluster has fewer replicas by design. */
export function missingBadge({ troubles }, set) {
  const missing = set.wantedReplicas * set.partitions.length - set.replicas.length;
  const reported = troubles.some(({ kind, node }) => kind === 'missing-replicas' && ownersOf(set).includes(node));
  return missing > 0 && reported && h('div', badge(`${missing} missing`, 'warn'));
}

/** How a replica stands with its owner. */
export function lagBadge({ lag, lagMillis }) {
  if (lag === null) {
    return badge('Not loaded');
  }
  if (lag === 0) {
    return badge('In step', 'good');
  }
  return badge(`${plural(lag, 'event')} behind, ${duration(lagMillis / 1000)}`, lagMillis > STALE_MILLIS ? 'warn' : 'busy');
}
