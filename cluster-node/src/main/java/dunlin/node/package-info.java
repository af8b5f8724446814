/** The process: its entry points, and the order in which a node or a local cluster starts and stops. */
@NullMarked
package dunlin.node;

import org.jspecify.annotations.NullMarked;
