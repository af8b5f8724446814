/** What keeps a node up when it is asked for too much: the heap's budget, the deadlines of reads, and fair turns. */
@NullMarked
package dunlin.load;

import org.jspecify.annotations.NullMarked;
