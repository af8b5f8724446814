/**
 * Resolves a set's name to a {@code Descriptor} of its shards, and says what its settings allow. No other package of the
 * core makes the key of a shard.
 */
@NullMarked
package dunlin.actors.catalog;

import org.jspecify.annotations.NullMarked;
