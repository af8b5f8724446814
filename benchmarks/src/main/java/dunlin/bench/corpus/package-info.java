/** The commands that make data sets, by embedding public texts. */
@NullMarked
package dunlin.bench.corpus;

import org.jspecify.annotations.NullMarked;
