/** The one typed service that both APIs call: its operations, their results, and the ways it refuses. */
@NullMarked
package dunlin.service;

import org.jspecify.annotations.NullMarked;
