/**
 * How a set's name maps to shards, and what its settings allow. A plain set is one shard under its own key. A partitioned
 * set is a head, which has the settings, and one shard for each partition. No other package computes these keys.
 */
@NullMarked
package dunlin.actors.catalog;

import org.jspecify.annotations.NullMarked;
