/** JSON Lines, which is also the format of side files, and the layouts of rows in one JSON document. */
@NullMarked
package dunlin.ops.transfer.json;

import org.jspecify.annotations.NullMarked;
