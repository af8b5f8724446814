/** CSV and TSV: finding a table's dialect and columns, and reading and writing its rows. */
@NullMarked
package dunlin.ops.transfer.table;

import org.jspecify.annotations.NullMarked;
