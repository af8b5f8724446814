/** The commands backup and restore, which copy whole sets between a cluster and a folder. */
@NullMarked
package dunlin.ops.command.backup;

import org.jspecify.annotations.NullMarked;
