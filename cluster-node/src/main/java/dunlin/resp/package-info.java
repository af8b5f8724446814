/**
 * The RESP server: Redis's vector set commands, and those that clients send around them.
 *
 * <p>A {@code Connection} decodes each {@code Request}, and the {@code Dispatcher} has its {@code Command} parse it
 * into an {@code Action}. The {@code Pipeline} starts actions as early as their order allows, and writes each {@code
 * Reply} in turn. All of that happens on the connection's I/O thread.
 */
@NullMarked
package dunlin.resp;

import org.jspecify.annotations.NullMarked;
