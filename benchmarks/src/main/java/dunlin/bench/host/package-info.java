/** The machine that a benchmark runs on: its description, its processes and a scratch folder. */
@NullMarked
package dunlin.bench.host;

import org.jspecify.annotations.NullMarked;
