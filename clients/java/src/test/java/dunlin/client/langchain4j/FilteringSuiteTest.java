package dunlin.client.langchain4j;

import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.EmbeddingStoreAddAllContract;
import dev.langchain4j.store.embedding.EmbeddingStoreWithFilteringIT;
import dunlin.client.Chunks;
import dunlin.client.Fixtures;

/** LangChain4j's own tests of adding, searching and filtering. */
class FilteringSuiteTest extends EmbeddingStoreWithFilteringIT implements EmbeddingStoreAddAllContract {
    private final DunlinEmbeddingStore store = new DunlinEmbeddingStore(Chunks.in(Fixtures.newSet()));

    @Override
    public EmbeddingStore<TextSegment> embeddingStore() {
        return store;
    }

    @Override
    protected EmbeddingModel embeddingModel() {
        return Fixtures.MODEL;
    }

    @Override
    protected boolean supportsContains() {
        return true;
    }
}
