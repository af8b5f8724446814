/** The operator's commands. They are clients of the HTTP API, and {@link OperatorCommands} lists them. */
@NullMarked
package dunlin.ops.command;

import org.jspecify.annotations.NullMarked;
