/** The process: its command line, its log, and the order in which its parts start and stop. */
@NullMarked
package dunlin.node;

import org.jspecify.annotations.NullMarked;
