/**
 * Takes each call to the node that has its shard, which may be this one, and serves the calls that other nodes send.
 */
@NullMarked
package dunlin.actors.routing;

import org.jspecify.annotations.NullMarked;
