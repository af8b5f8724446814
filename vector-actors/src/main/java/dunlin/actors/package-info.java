/**
 * The service on Pekko: a sharded, event-sourced entity for each set, which orders and journals its writes, and the
 * copies in memory, which are read outside any mailbox.
 */
@NullMarked
package dunlin.actors;

import org.jspecify.annotations.NullMarked;
