/** Cutting texts into terms, with Lucene's analyzers. */
@NullMarked
package dunlin.diskann.text;

import org.jspecify.annotations.NullMarked;
