package dunlin.client.langchain4j;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreRemoveAllContract;
import dev.langchain4j.store.embedding.EmbeddingStoreWithRemovalIT;
import dunlin.client.Chunks;
import dunlin.client.Fixtures;

/** LangChain4j's own tests of removing. */
class RemovalSuiteTest extends EmbeddingStoreWithRemovalIT implements EmbeddingStoreRemoveAllContract {
    private final DunlinEmbeddingStore store = new DunlinEmbeddingStore(Chunks.in(Fixtures.newSet()));

    @Override
    public EmbeddingStore<TextSegment> embeddingStore() {
        return store;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return Fixtures.MODEL;
    }
}
