package dunlin.bench.corpus;

import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import java.util.List;

/** Turns texts into vectors with all-MiniLM-L6-v2, which is in a jar. Any thread may call. */
public final class Embedder {
    private final EmbeddingModel model;

    public Embedder() {
        // Or the tokenizer's library would report its use over the network.
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("OPT_OUT_TRACKING", "true");
        model = new AllMiniLmL6V2QuantizedEmbeddingModel();
    }

    /** On all cores. No text may be blank. */
    public List<float[]> embed(List<String> texts) {
        return texts.parallelStream()
                .map(text -> model.embed(text).content().vector())
                .toList();
    }
}
