/** The commands, each parsed into an {@link Action}. {@link CommandTable} is the table of them all. */
@NullMarked
package dunlin.resp.command;

import org.jspecify.annotations.NullMarked;
