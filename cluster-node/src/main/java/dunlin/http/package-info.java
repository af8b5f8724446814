/**
 * The HTTP server. {@link HttpApi} owns the socket and {@code Exchange} takes a request through its steps: read the
 * body, find the {@code Route}, parse it into an operation of the service, render the reply. Whatever goes wrong on the
 * way becomes a {@code Problem}. The routes themselves are in {@code routes}.
 */
@NullMarked
package dunlin.http;

import org.jspecify.annotations.NullMarked;
