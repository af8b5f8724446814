/**
 * What the other packages hand to each other: a {@code Request} of {@code Call}s, the {@code Shards} that run requests,
 * and the {@code Retry} policy for those that come back.
 */
@NullMarked
package dunlin.actors.call;

import org.jspecify.annotations.NullMarked;
