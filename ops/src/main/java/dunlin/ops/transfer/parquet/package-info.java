/** Parquet files, and folders of them. */
@NullMarked
package dunlin.ops.transfer.parquet;

import org.jspecify.annotations.NullMarked;
