package dunlin.client.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.client.Chunks;
import dunlin.client.Fixtures;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.test.vectorstore.BaseVectorStoreTests;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.VectorStore;

/** It inherits Spring AI's own tests for stores. */
class DunlinVectorStoreTest extends BaseVectorStoreTests {
    private static final EmbeddingModel MODEL = new EmbeddingModel() {
        @Override
        public EmbeddingResponse call(EmbeddingRequest request) {
            List<String> texts = request.getInstructions();
            return new EmbeddingResponse(IntStream.range(0, texts.size())
                    .mapToObj(i -> new Embedding(
                            Fixtures.MODEL.embed(texts.get(i)).content().vector(), i))
                    .toList());
        }

        @Override
        public float[] embed(Document document) {
            return embed(document.getText());
        }
    };

    private static final List<Document> DOCUMENTS = List.of(
            new Document("a", "A bird that wades on the shore", Map.of("year", 2020, "my tags", List.of("x", "y"))),
            new Document("b", "Spare part XK-42 for a tractor", Map.of("year", 2024, "public", true)),
            new Document("c", "How to bake bread", Map.of("author", Map.of("name", "n"))));

    private final Chunks chunks = Chunks.in(Fixtures.newSet());

    @Override
    protected void executeTest(Consumer<VectorStore> test) {
        test.accept(DunlinVectorStore.builder(chunks, MODEL).build());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            year >= 2021                            | b
            year != 2024                            | a c
            year in [2020, 2024] && public == true  | b
            year nin [2020]                         | b c
            NOT(year < 2021 OR author.name == 'n')  | b
            'my tags' == 'y'                        | a
            year IS NULL                            | c
            """)
    void filterChooses(String filter, String ids) {
        executeTest(store -> {
            store.add(DOCUMENTS);
            assertThat(store.similaritySearch(SearchRequest.builder()
                            .query("any")
                            .filterExpression(filter)
                            .build()))
                    .map(Document::getId)
                    .containsExactlyInAnyOrder(ids.split(" "));
        });
    }

    @Test
    void hybridSearchFindsByMeaningAndByCodeAboveAThreshold() {
        VectorStore store =
                DunlinVectorStore.builder(chunks.withHybridSearch(), MODEL).build();
        assertThat(store.similaritySearch("sandpiper")).isEmpty();
        store.add(DOCUMENTS);
        assertThat(store.similaritySearch("seagull").get(0).getText())
                .isEqualTo(DOCUMENTS.get(0).getText());
        assertThat(store.similaritySearch(SearchRequest.builder()
                        .query("seagull XK-42")
                        .similarityThreshold(0.6)
                        .build()))
                .map(Document::getId)
                .containsExactly("b");
    }
}
