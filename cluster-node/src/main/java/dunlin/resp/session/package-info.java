/** What each client has set for its connection, and what all connections share. */
@NullMarked
package dunlin.resp.session;

import org.jspecify.annotations.NullMarked;
