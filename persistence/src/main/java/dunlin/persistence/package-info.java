/**
 * The terms that every part of storage shares: keys, settings and failures. This package depends on none of those
 * inside it. They stack in this order, each using only those before it: context, format, checkpoint, jdbc, plugin,
 * copy, store.
 */
@NullMarked
package dunlin.persistence;

import org.jspecify.annotations.NullMarked;
