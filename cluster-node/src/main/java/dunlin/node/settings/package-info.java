/** The groups of flags that a node takes, and the settings and addresses that they become. */
@NullMarked
package dunlin.node.settings;

import org.jspecify.annotations.NullMarked;
