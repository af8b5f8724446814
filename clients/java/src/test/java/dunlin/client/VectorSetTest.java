package dunlin.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VectorSetTest {
    private static final List<Element> BIRDS = List.of(
            new Element("knot", new float[] {1, 0}, Map.of("text", "red knot", "grams", 140)),
            new Element("ruff", new float[] {0, 1}, Map.of("text", "ruff", "grams", 180)),
            new Element("stint", new float[] {1, 0.1f}, Map.of("text", "stint", "grams", Long.MAX_VALUE - 1)));
    private static final Where LIGHT = Where.field("grams").lt(200);

    private final VectorSet set = Fixtures.newSet();

    @Test
    void searchesByVectorKeywordAndBoth() {
        assertThat(set.create(SetSettings.of(2).language("english").textFields("text")))
                .isTrue();
        assertThat(set.upsert(BIRDS)).isEqualTo(new Written(3, 0, 0));

        assertThat(set.search(Search.near(1, 0).count(1).withVectors())).containsExactly(new Hit(BIRDS.get(0), 1));
        assertThat(set.search(Search.keywords("knots"))).map(Hit::id).containsExactly("knot");
        assertThat(set.search(Search.near(1, 0).text("ruff").where(LIGHT)))
                .map(Hit::id)
                .containsExactly("ruff", "knot");
        assertThat(set.search(Search.nearElement("knot").count(2).diversity(0.7)))
                .map(Hit::id)
                .containsExactly("knot", "ruff");
        assertThat(set.get(List.of("stint", "dodo", "knot"))).containsExactly(BIRDS.get(2), BIRDS.get(0));
    }

    @Test
    void elementsAreUpdatedReplacedAndDeleted() {
        set.upsert(BIRDS);
        assertThat(set.update(LIGHT, Map.of("seen", Instant.EPOCH))).isEqualTo(2);
        assertThat(set.facets("seen", Where.ALL, 5)).containsExactly(Map.entry("1970-01-01T00:00:00Z", 2L));
        assertThat(set.replace(LIGHT, List.of(new Element("tern", 1, 2)))).isEqualTo(new Written(1, 0, 2));
        assertThat(set.delete(Where.field("grams").exists())).isOne();
        assertThat(set.count()).isOne();
        assertThat(set.drop()).isTrue();
        assertThat(set.exists()).isFalse();
    }

    @Test
    void manyElementsGoInBatchesAndARefusalSaysHowManyAreStored() {
        List<String> ids = IntStream.range(0, 2500).mapToObj("%04d"::formatted).toList();
        List<Element> elements = ids.stream()
                .map(id -> new Element(id, id.equals("2400") ? Float.NaN : 1))
                .toList();

        assertThatThrownBy(() -> set.upsert(elements)).isInstanceOfSatisfying(DunlinException.class, refusal -> {
            assertThat(refusal.stored()).isEqualTo(2000);
            assertThat(refusal.field()).isEqualTo("elements[400].vector");
        });
        assertThat(set.scan(Where.ALL, false)).map(Element::id).isEqualTo(ids.subList(0, 2000));
        assertThat(set.delete(ids)).isEqualTo(2000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"..", "a b+c%😀", "\uDCFFx"})
    void anyNameCanBeASetAndAnId(String name) {
        DunlinClient client =
                DunlinClient.builder().urls(Fixtures.URL).database(8).build();
        client.set(name).upsert(List.of(new Element(name, 1)));
        assertThat(client.sets()).containsExactly(name);
        assertThat(client.set(name).search(Search.near(1))).map(Hit::id).containsExactly(name);
        assertThat(client.set(name).drop()).isTrue();
    }
}
