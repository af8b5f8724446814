/**
 * Resolves a set's name to a {@code Descriptor} of its shards, and says what its settings allow.
 */
@NullMarked
package dunlin.actors.catalog;

import org.jspecify.annotations.NullMarked;
