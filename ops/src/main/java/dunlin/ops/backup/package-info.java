/** The folder that holds a backup: writing it, and reading and verifying it. docs/formats.md describes its files. */
@NullMarked
package dunlin.ops.backup;

import org.jspecify.annotations.NullMarked;
