/** What all of the operator's commands share: their flags, the connection to a node, and their output. */
@NullMarked
package dunlin.ops.command.client;

import org.jspecify.annotations.NullMarked;
