/** Keyword and hybrid search: their speed and agreement beside Lucene, and their relevance. */
@NullMarked
package dunlin.bench.text;

import org.jspecify.annotations.NullMarked;
