/**
 * An inverted index in one namespace, and BM25 over it.
 *
 * <p>Each version of an element's text gets the next number, so postings are only ever appended, and stay sorted. A reader
 * ignores the numbers that are later than its moment, and the removals too. Memory is handed out from the start of the
 * namespace and never reused: what has grown is copied further on, and a compaction writes all that is in use into a new
 * region. So a reader needs no lock, and one address gives it a consistent index.
 */
@NullMarked
package dunlin.diskann.index.text;

import org.jspecify.annotations.NullMarked;
