/** The commands that change a live set, and those that manage aliases and keys. */
@NullMarked
package dunlin.ops.command.set;

import org.jspecify.annotations.NullMarked;
