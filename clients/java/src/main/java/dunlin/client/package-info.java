/** A client for the HTTP API of Dunlin. Start with {@link dunlin.client.DunlinClient}. */
@NullMarked
package dunlin.client;

import org.jspecify.annotations.NullMarked;
