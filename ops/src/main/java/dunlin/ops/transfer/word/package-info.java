/** The formats of word vectors: GloVe, and word2vec as text or binary. */
@NullMarked
package dunlin.ops.transfer.word;

import org.jspecify.annotations.NullMarked;
