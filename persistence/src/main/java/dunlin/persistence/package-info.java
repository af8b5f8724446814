/** What is stored about a set, in the terms that the journal, the checkpoints and the actors share. */
@NullMarked
package dunlin.persistence;

import org.jspecify.annotations.NullMarked;
