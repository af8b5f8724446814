import { duration, plural } from './format.js';
import { badge } from './widgets.js';

/** A replica that is further behind refuses reads. */
const STALE_MILLIS = 5000;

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
