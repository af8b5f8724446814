/** The operator's commands. They are clients of the HTTP API. */
@NullMarked
package dunlin.ops.command;

import org.jspecify.annotations.NullMarked;
