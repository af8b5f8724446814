/** A vector set in a running Redis, as a source of rows. */
@NullMarked
package dunlin.ops.transfer.redis;

import org.jspecify.annotations.NullMarked;
