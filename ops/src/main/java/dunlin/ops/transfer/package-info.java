/**
 * The files and servers that {@code import} reads and {@code export} writes, as streams of rows. Nothing here talks to
 * a node. {@link Sources} is the way in, and {@link Destination} the way out. Each kind of format has a package of its
 * own, and knows none of the others. They share {@code row}, {@code stream}, {@code value}, {@code column} and {@code record}.
 */
@NullMarked
package dunlin.ops.transfer;

import org.jspecify.annotations.NullMarked;
