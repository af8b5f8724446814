/**
 * Writes the namespaces of a set as a manifest and pages, and loads them again. It has no SQL: pages go to a {@link
 * PageStore} and manifests to a {@link ManifestStore}. Start at {@link Checkpoints}.
 */
@NullMarked
package dunlin.persistence.checkpoint;

import org.jspecify.annotations.NullMarked;
