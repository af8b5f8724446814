/**
 * The service on Pekko: a sharded, event-sourced entity for each set, which orders and journals its writes, the copies
 * in memory, which are read outside any mailbox, their replicas, and the routing of each call to a node that can answer.
 */
@NullMarked
package dunlin.actors;

import org.jspecify.annotations.NullMarked;
