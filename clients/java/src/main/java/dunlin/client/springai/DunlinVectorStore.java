package dunlin.client.springai;

import static java.util.Objects.requireNonNull;

import dunlin.client.Chunks;
import dunlin.client.Element;
import dunlin.client.Hit;
import dunlin.client.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.ai.document.Document;
import org.springframework.ai.document.DocumentMetadata;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.vectorstore.AbstractVectorStoreBuilder;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.filter.Filter;
import org.springframework.ai.vectorstore.observation.AbstractObservationVectorStore;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationContext;

/** Keeps documents in one set. */
public final class DunlinVectorStore extends AbstractObservationVectorStore {
    private final Chunks chunks;

    private DunlinVectorStore(Builder builder) {
        super(builder);
        chunks = builder.chunks;
    }

    public static Builder builder(Chunks chunks, EmbeddingModel model) {
        return new Builder(chunks, model);
    }

    @Override
    public void doAdd(List<Document> documents) {
        if (documents.isEmpty()) {
            return;
        }
        List<float[]> vectors =
                embeddingModel.embed(documents, EmbeddingOptions.builder().build(), batchingStrategy);
        List<Element> elements = new ArrayList<>();
        for (Document document : documents) {
            String text = requireNonNull(document.getText(), "only documents of text can be stored");
            elements.add(chunks.chunk(document.getId(), vectors.get(elements.size()), text, document.getMetadata()));
        }
        chunks.add(elements);
    }

    @Override
    public void doDelete(List<String> ids) {
        chunks.delete(ids);
    }

    @Override
    protected void doDelete(Filter.Expression filter) {
        chunks.delete(Filters.translate(filter));
    }

    @Override
    public List<Document> doSimilaritySearch(SearchRequest request) {
        if (request.getTopK() == 0) {
            return List.of();
        }
        Search search = Search.near(embeddingModel.embed(request.getQuery())).count(request.getTopK());
        if (request.hasFilterExpression()) {
            search = search.where(Filters.translate(request.getFilterExpression()));
        }
        return chunks.search(search, request.getQuery(), request.getSimilarityThreshold()).stream()
                .map(this::document)
                .toList();
    }

    @Override
    public VectorStoreObservationContext.Builder createObservationContextBuilder(String operation) {
        return VectorStoreObservationContext.builder("dunlin", operation)
                .collectionName(chunks.set().name());
    }

    /** The {@link dunlin.client.VectorSet}. */
    @Override
    @SuppressWarnings("unchecked")
    public <T> Optional<T> getNativeClient() {
        return Optional.of((T) chunks.set());
    }

    private Document document(Hit hit) {
        Map<String, Object> metadata = chunks.metadata(hit.element());
        metadata.putIfAbsent(DocumentMetadata.DISTANCE.value(), 1 - hit.score());
        return Document.builder()
                .id(hit.id())
                .text(chunks.text(hit.element()))
                .metadata(metadata)
                .score(hit.score())
                .build();
    }

    public static final class Builder extends AbstractVectorStoreBuilder<Builder> {
        private final Chunks chunks;

        private Builder(Chunks chunks, EmbeddingModel model) {
            super(model);
            this.chunks = chunks;
        }

        @Override
        public DunlinVectorStore build() {
            return new DunlinVectorStore(this);
        }
    }
}
