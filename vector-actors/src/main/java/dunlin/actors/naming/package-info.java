/** Changes which shards a name stands for: renames, aliases, and the seals that hold a set still for such a switch. */
@NullMarked
package dunlin.actors.naming;

import org.jspecify.annotations.NullMarked;
