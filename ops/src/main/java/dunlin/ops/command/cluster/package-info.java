/** The commands that describe a cluster and move its sets: status, move, cancel and drain. */
@NullMarked
package dunlin.ops.command.cluster;

import org.jspecify.annotations.NullMarked;
