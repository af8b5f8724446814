/** Reads request bodies strictly, and writes names, vectors and attributes so that no byte is lost. */
@NullMarked
package dunlin.http.json;

import org.jspecify.annotations.NullMarked;
