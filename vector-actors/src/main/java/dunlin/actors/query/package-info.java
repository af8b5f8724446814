/**
 * Turns an operation on a set into calls on its shards, keeps writes in order, and merges the results. It sees only
 * {@code Shards}, so it knows nothing of nodes.
 */
@NullMarked
package dunlin.actors.query;

import org.jspecify.annotations.NullMarked;
