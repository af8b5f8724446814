/**
 * Keeps copies on other nodes in step with the owner's, for replicas and for migrations. {@code Replicator} is the owner's
 * side, and {@code Followers} the other.
 */
@NullMarked
package dunlin.actors.replication;

import org.jspecify.annotations.NullMarked;
