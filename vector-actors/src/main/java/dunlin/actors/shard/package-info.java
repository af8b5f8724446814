/**
 * The one writer of a shard: {@code Inbox} gathers requests, and {@code SetEntity} has {@code Committer} plan, commit and
 * apply them a batch at a time. It tells a {@code CommitListener}, and knows no replica.
 */
@NullMarked
package dunlin.actors.shard;

import org.jspecify.annotations.NullMarked;
