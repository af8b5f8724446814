/** The text formats of word vectors: GloVe and word2vec. */
@NullMarked
package dunlin.ops.transfer.word;

import org.jspecify.annotations.NullMarked;
