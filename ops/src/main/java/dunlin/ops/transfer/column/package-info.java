/** Columns as flags and messages name them, and the guess at which of them hold a vector. */
@NullMarked
package dunlin.ops.transfer.column;

import org.jspecify.annotations.NullMarked;
