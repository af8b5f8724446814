/**
 * The files and servers that {@code import} reads and {@code export} writes, as streams of rows. Nothing here talks to
 * a node. {@link dunlin.ops.transfer.Sources} is the way in, and {@link dunlin.ops.transfer.Destination} the way out.
 */
@NullMarked
package dunlin.ops.transfer;

import org.jspecify.annotations.NullMarked;
