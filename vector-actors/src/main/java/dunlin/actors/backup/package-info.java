/**
 * Reads whole sets out as snapshots, and brings them back as restores.
 */
@NullMarked
package dunlin.actors.backup;

import org.jspecify.annotations.NullMarked;
