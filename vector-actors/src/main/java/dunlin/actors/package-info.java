/**
 * Wires a node together. {@code VectorStore} builds the parts in the packages below, {@code ClusterService} is the door to
 * them, and {@code Housekeeper} and {@code Reaper} do the periodic work that spans them.
 */
@NullMarked
package dunlin.actors;

import org.jspecify.annotations.NullMarked;
