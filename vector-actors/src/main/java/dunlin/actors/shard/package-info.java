/**
 * The one writer of a shard: {@code Batcher} gathers requests, and {@code SetEntity} plans, commits and applies them a
 * batch at a time. It tells a {@code CommitListener}, and knows no replica.
 */
@NullMarked
package dunlin.actors.shard;

import org.jspecify.annotations.NullMarked;
