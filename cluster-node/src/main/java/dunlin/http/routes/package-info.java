/** The routes of the API, in one class for each resource. {@link Router} is the table of them all. */
@NullMarked
package dunlin.http.routes;

import org.jspecify.annotations.NullMarked;
