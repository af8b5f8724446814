/**
 * The RESP server: Redis's vector set commands, and those that clients send around them.
 *
 * <p>A {@code Connection} decodes each {@code Request}, and the {@code Dispatcher} has its {@code Command} parse it
 * into an {@code Action}. The {@code Pipeline} starts actions as early as their order allows, and writes each {@code
 * Reply} in turn. All of that happens on the connection's I/O thread. The bytes on the wire are the subject of
 * {@code protocol}, the commands of {@code command}, and a client's state of {@code session}.
 */
@NullMarked
package dunlin.resp;

import org.jspecify.annotations.NullMarked;
