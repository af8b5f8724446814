/** The messages between nodes: their serializer, and the service's operations and results in Protocol Buffers. */
@NullMarked
package dunlin.wire;

import org.jspecify.annotations.NullMarked;
