/** The off-heap storage that the engine is handed, and raw access to it. */
@NullMarked
package dunlin.diskann.memory;

import org.jspecify.annotations.NullMarked;
