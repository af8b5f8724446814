package dunlin.client.langchain4j;

import static dev.langchain4j.internal.ValidationUtils.ensureConsistentSizes;
import static dev.langchain4j.internal.ValidationUtils.ensureNotNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.EmbeddingSearchResult;
import dev.langchain4j.store.embedding.EmbeddingStore;
import dev.langchain4j.store.embedding.filter.Filter;
import dunlin.client.Chunks;
import dunlin.client.Element;
import dunlin.client.Search;
import dunlin.client.Where;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps segments in one set. A hybrid search takes its words from the request's {@code query}. */
public final class DunlinEmbeddingStore implements EmbeddingStore<TextSegment> {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Chunks chunks;

    public DunlinEmbeddingStore(Chunks chunks) {
        this.chunks = chunks;
    }

    @Override
    public String add(Embedding embedding) {
        return addAll(List.of(embedding)).get(0);
    }

    @Override
    public void add(String id, Embedding embedding) {
        addAll(List.of(id), List.of(embedding), null);
    }

    @Override
    public String add(Embedding embedding, TextSegment segment) {
        return addAll(List.of(embedding), Collections.singletonList(segment)).get(0);
    }

    @Override
    public List<String> addAll(List<Embedding> embeddings) {
        List<String> ids = generateIds(embeddings.size());
        addAll(ids, embeddings, null);
        return ids;
    }

    @Override
    public void addAll(List<String> ids, List<Embedding> embeddings, @Nullable List<TextSegment> segments) {
        ensureConsistentSizes(ids, embeddings, segments);
        List<Element> elements = new ArrayList<>();
        for (int i = 0; embeddings != null && i < embeddings.size(); i++) {
            float[] vector = embeddings.get(i).vector();
            TextSegment segment = segments == null ? null : segments.get(i);
            elements.add(
                    segment == null
                            ? new Element(ids.get(i), vector)
                            : chunks.chunk(
                                    ids.get(i),
                                    vector,
                                    segment.text(),
                                    segment.metadata().toMap()));
        }
        chunks.add(elements);
    }

    @Override
    public void removeAll(@Nullable Collection<String> ids) {
        chunks.delete(ids == null ? List.of() : ids);
    }

    @Override
    public void removeAll(Filter filter) {
        chunks.delete(Filters.translate(ensureNotNull(filter, "filter")));
    }

    /** Keeps the set with its settings. */
    @Override
    public void removeAll() {
        chunks.delete(Where.ALL);
    }

    @Override
    public EmbeddingSearchResult<TextSegment> search(EmbeddingSearchRequest request) {
        Search search = Search.near(request.queryEmbedding().vector())
                .count(request.maxResults())
                .withVectors();
        if (request.filter() != null) {
            search = search.where(Filters.translate(request.filter()));
        }
        return new EmbeddingSearchResult<>(chunks.search(search, request.query(), request.minScore()).stream()
                .map(hit -> new EmbeddingMatch<>(
                        hit.score(), hit.id(), Embedding.from(hit.element().vector()), segment(hit.element())))
                .toList());
    }

    private @Nullable TextSegment segment(Element chunk) {
        String text = chunk.attributes().isEmpty() ? "" : chunks.text(chunk);
        Map<String, Object> metadata = chunks.metadata(chunk);
        metadata.replaceAll(
                (key, value) -> isPlain(value) ? value : JSON.valueToTree(value).toString());
        return text.isBlank() ? null : TextSegment.from(text, Metadata.from(metadata));
    }

    /** Whether LangChain4j's metadata can hold it. */
    private static boolean isPlain(Object value) {
        return value instanceof String || value instanceof Integer || value instanceof Long || value instanceof Double;
    }
}
