/**
 * Who may do what: the keys, the {@code Guard} through which both servers reach the sets, and TLS for clients and between
 * nodes.
 */
@NullMarked
package dunlin.security;

import org.jspecify.annotations.NullMarked;
