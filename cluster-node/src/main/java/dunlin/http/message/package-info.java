/** What the server and the routes pass to each other: a route, a call of it, and the reply or problem. */
@NullMarked
package dunlin.http.message;

import org.jspecify.annotations.NullMarked;
