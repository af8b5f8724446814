package dunlin.client;

import static java.util.Objects.requireNonNull;

import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import java.util.UUID;

/** The tests need a running node, which DUNLIN_URL names. clients/test starts one. */
public final class Fixtures {
    public static final String URL =
            requireNonNull(System.getenv("DUNLIN_URL"), "DUNLIN_URL must name a node for the tests");
    public static final DunlinClient CLIENT = DunlinClient.create(URL);
    public static final EmbeddingModel MODEL = new AllMiniLmL6V2QuantizedEmbeddingModel();

    private Fixtures() {}

    /** A set that does not exist yet, under a name that needs encoding. */
    public static VectorSet newSet() {
        return CLIENT.set("birds/é? " + UUID.randomUUID());
    }
}
