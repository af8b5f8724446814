/** What all kinds of index share in a search: its plan, the sifting of candidates by their codes, and the exact ranking. */
@NullMarked
package dunlin.diskann.search;

import org.jspecify.annotations.NullMarked;
