/** RESP2 and RESP3 on the wire: decoding requests and encoding replies. It knows no command. */
@NullMarked
package dunlin.resp.protocol;

import org.jspecify.annotations.NullMarked;
