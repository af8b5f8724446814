/**
 * What the other packages hand to each other: a {@code Call}, the {@code Shards} that run calls, and the {@code Retry}
 * policy for those that come back.
 */
@NullMarked
package dunlin.actors.call;

import org.jspecify.annotations.NullMarked;
