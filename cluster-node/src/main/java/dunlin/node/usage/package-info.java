/** Help, the variables and JVM properties that stand beside the flags, and advice on mistyped names. */
@NullMarked
package dunlin.node.usage;

import org.jspecify.annotations.NullMarked;
