/** Indexes that are built and searched with no server in between: Dunlin's, and its peers'. */
@NullMarked
package dunlin.bench.engine;

import org.jspecify.annotations.NullMarked;
