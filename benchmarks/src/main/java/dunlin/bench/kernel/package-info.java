/** JMH benchmarks of the kernels, beside Lucene's. */
@NullMarked
package dunlin.bench.kernel;

import org.jspecify.annotations.NullMarked;
