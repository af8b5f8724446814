/** The log: its two formats and its levels, and keeping secrets out of it. */
@NullMarked
package dunlin.node.log;

import org.jspecify.annotations.NullMarked;
