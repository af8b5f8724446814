/**
 * A set as one node holds it in memory: how a copy is created or loaded, applies events, gives read views, and decides
 * when to checkpoint. Start at {@link SetCopy}.
 */
@NullMarked
package dunlin.persistence.copy;

import org.jspecify.annotations.NullMarked;
