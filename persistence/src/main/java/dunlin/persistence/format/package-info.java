/** The stored forms of events and manifests. docs/formats.md describes them. */
@NullMarked
package dunlin.persistence.format;

import org.jspecify.annotations.NullMarked;
