/** Who may do what: the keys, and TLS for clients and between nodes. */
@NullMarked
package dunlin.security;

import org.jspecify.annotations.NullMarked;
