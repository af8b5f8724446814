/** What every format shares: a row, its source and its sink, the flags of reading, and messages about bad rows. */
@NullMarked
package dunlin.ops.transfer.row;

import org.jspecify.annotations.NullMarked;
