/** The commands import and export, which copy rows between one set and a file or another server. */
@NullMarked
package dunlin.ops.command.transfer;

import org.jspecify.annotations.NullMarked;
