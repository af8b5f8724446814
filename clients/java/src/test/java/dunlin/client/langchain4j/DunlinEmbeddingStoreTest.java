package dunlin.client.langchain4j;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.store.embedding.EmbeddingMatch;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dunlin.client.Chunks;
import dunlin.client.Element;
import dunlin.client.Fixtures;
import dunlin.client.SetSettings;
import dunlin.client.VectorSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DunlinEmbeddingStoreTest {
    @Test
    void importedRowsAreSearchedByKeywordAndFilterWhateverTheirTypes() {
        VectorSet set = Fixtures.newSet();
        set.create(SetSettings.of(2).textFields("body"));
        set.upsert(List.of(
                new Element("a", new float[] {1, 0}, Map.of("body", "red knot", "public", true)),
                new Element("b", new float[] {0, 1}, Map.of("body", "ruff", "public", true, "tags", List.of("lek"))),
                new Element("c", new float[] {1, 0}, Map.of("body", "ruff", "public", false))));
        EmbeddingSearchRequest request = EmbeddingSearchRequest.builder()
                .query("ruff")
                .queryEmbedding(Embedding.from(new float[] {1, 0}))
                .filter(metadataKey("public").isEqualTo("true"))
                .build();

        var matches = new DunlinEmbeddingStore(
                        Chunks.in(set).withTextKey("body").withHybridSearch())
                .search(request)
                .matches();
        assertThat(matches).map(EmbeddingMatch::embeddingId).containsExactly("b", "a");
        assertThat(matches.get(0).score()).isBetween(0.99, 1.0);
        assertThat(matches.get(0).embedded().metadata().toMap())
                .isEqualTo(Map.of("public", "true", "tags", "[\"lek\"]"));
        assertThatThrownBy(() -> new DunlinEmbeddingStore(Chunks.in(set)).search(request))
                .hasMessageContainingAll("withTextKey", "body");
    }
}
