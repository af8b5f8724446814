/** How numbers, vectors and attributes are spelled in the text formats. */
@NullMarked
package dunlin.ops.transfer.value;

import org.jspecify.annotations.NullMarked;
