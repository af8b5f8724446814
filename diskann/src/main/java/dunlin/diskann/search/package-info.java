/** Answers a query: by a walk, a scan of codes or a scan of full vectors, and always with an exact final ranking. */
@NullMarked
package dunlin.diskann.search;

import org.jspecify.annotations.NullMarked;
