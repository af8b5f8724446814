/** The bytes and characters of files and pipes, whatever their format. */
@NullMarked
package dunlin.ops.transfer.stream;

import org.jspecify.annotations.NullMarked;
