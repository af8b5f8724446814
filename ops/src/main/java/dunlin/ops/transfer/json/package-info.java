/** JSON Lines and JSON arrays, which are also the format of side files. */
@NullMarked
package dunlin.ops.transfer.json;

import org.jspecify.annotations.NullMarked;
