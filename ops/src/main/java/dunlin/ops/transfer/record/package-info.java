/**
 * What the formats with named fields share. Each gives its {@link Records}, and {@link RecordRows} picks the id, the
 * vector and the attributes from them by one set of rules.
 */
@NullMarked
package dunlin.ops.transfer.record;

import org.jspecify.annotations.NullMarked;
