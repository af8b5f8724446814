package dunlin.ops.transfer.json;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.transfer.Reading;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonLayoutTest {
    private static final List<String> BARE = List.of("a [1.0, 0.5]", "b [0.0, 2.0]");
    private static final List<String> WITH_TEXT = List.of("a [1.0, 0.5] {'text':'x'}", "b [0.0, 2.0] {'text':'é'}");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'a': [1, 0.5], 'b': [0, 2]}",
                "{'a': [[1, 0.5]], 'b': [[0, 2]]}",
                "{'a': {'embedding': [1, 0.5]}, 'b': {'embedding': [0, 2]}}",
                "{'model': 'm', 'dim': 2, 'vectors': {'a': [1, 0.5], 'b': [0, 2]}}",
                "{'embedding_dict': {'a': [1, 0.5], 'b': [0, 2]}, 'metadata_dict': {}}",
                "{'words': ['a', 'b'], 'vectors': [[1, 0.5], [0, 2]], 'shape': [2, 2]}",
                "{'ids': ['a', 'b'], 'embeddings': ['AACAPwAAAD8=', 'AAAAAAAAAEA='], 'uris': null, 'included': ['x', 'y']}",
                "{'id': ['a', 'b'], 'x': [1, 0], 'y': [0.5, 2]}",
                "{'columns': [0, 1], 'index': ['a', 'b'], 'data': [[1, 0.5], [0, 2]]}",
                "{'rows': [{'id': 'a', 'v0': 1, 'v1': 0.5}, {'id': 'b', 'v0': 0, 'v1': 2}]}",
                "{'items': [['a', [1, 0.5]], ['b', [0, 2]]]}",
                "[['a', [1, 0.5]], ['b', [0, 2]]]",
                "['a', 1, 0.5]\n['b', 0, 2]",
                "{'id': 'a', 'embedding': {'values': [1, 0.5]}}\n{'id': 'b', 'embedding': {'values': [0, 2]}}"
            })
    void layoutGivesIdsAndVectors(String json) throws IOException {
        assertThat(rows(json)).isEqualTo(BARE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'a': {'dense': [1, 0.5], 'text': 'x'}, 'b': {'dense': [0, 2], 'text': 'é'}}",
                "{'stats': {'mean': [1, 2], 'std': [3, 4]}, 'tags': ['p', 'q'], 'docs': [{'id': 'a', 'embedding': [1, 0.5], 'text': 'x'},"
                        + " {'id': 'b', 'embedding': [0, 2], 'text': 'é'}]}",
                "{'result': {'points': [{'id': 'a', 'dense': [1, 0.5], 'text': 'x'},\n{'id': 'b', 'dense': [0, 2], 'text': 'é'}]}}",
                "{'id': 'reply', 'ids': ['a', 'b'], 'text': ['x', 'é'], 'embeddings': {'float': [[1, 0.5], [0, 2]]}}",
                "{'schema': {'primaryKey': ['sku']}, 'data': [{'sku': 'a', 'emb': [1, 0.5], 'text': 'x'},"
                        + " {'sku': 'b', 'emb': [0, 2], 'text': 'é'}]}",
                "{'text': ['x', 'é'], 'dense': [[1, 0.5], [0, 2]], 'ids': ['a', 'b'], 'models': ['m']}",
                "{'id': {'0': 'a', '1': 'b'}, 'embedding': {'0': [1, 0.5], '1': [0, 2]}, 'text': {'0': 'x', '1': 'é'}}",
                "{'0': {'id': 'a', 'embedding': [1, 0.5], 'text': 'x'}, '1': {'id': 'b', 'embedding': [0, 2], 'text': 'é'}}",
                "{'columns': ['id', 'emb', 'text'], 'index': [0, 1], 'data': [['a', [1, 0.5], 'x'], ['b', [0, 2], 'é']]}"
            })
    void layoutGivesAttributesToo(String json) throws IOException {
        assertThat(rows(json)).isEqualTo(WITH_TEXT);
    }

    @Test
    void objectThatIsOneRowStaysOne() throws IOException {
        assertThat(rows("{'vector': [1, 0], 'box': [3, 4]}")).containsExactly("0 [1.0, 0.0] {'box':[3, 4]}");
        assertThat(rows("{'id': 'a', 'dense': [1], 'boxes': [[3], [4]]}"))
                .containsExactly("a [1.0] {'boxes':[[3], [4]]}");
        assertThat(rows("{'dense': [1, 0]}")).containsExactly("0 [1.0, 0.0]");
    }

    @Test
    void documentOfOneRowKeepsItsId() throws IOException {
        assertThat(rows("{'ids': ['a'], 'embeddings': [[1, 0.5]]}")).containsExactly("a [1.0, 0.5]");
        assertThat(rows("{'a': {'embedding': [1, 0.5]}}")).containsExactly("a [1.0, 0.5]");
        assertThat(rows("{'data': [{'id': 'a', 'embedding': [1, 0.5]}]}")).containsExactly("a [1.0, 0.5]");
    }

    @Test
    void vocabularyMayHaveWordsThatNameFields() throws IOException {
        assertThat(rows("{'id': [0.5], 'vector': [1.5], 'the': [2.5]}"))
                .containsExactly("id [0.5]", "vector [1.5]", "the [2.5]");
    }

    @Test
    void documentLongerThanARowMayBeIsReadWhole() throws IOException {
        String filler = "x".repeat(1 << 20);
        String json = IntStream.range(0, 34)
                .mapToObj(i -> "'k%d': {'embedding': [%d.5], 'text': '%s'}".formatted(i, i, filler))
                .collect(Collectors.joining(",", "{", "}"));
        assertThat(rows(json, "--attribute-columns=")).hasSize(34).endsWith("k33 [33.5]");
    }

    @Test
    void pathsReachNestedIdsAndVectors() throws IOException {
        String row = "{'id': 'req', 'meta': {'key': 'a'}, 'body': {'data': [{'index': 0, 'embedding': [1, 0.5]}]}}";
        assertThat(rows(row, "--id-column=meta.key", "--vector-column=body.data.0.embedding"))
                .containsExactly("a [1.0, 0.5] {'id':'req','meta':{'key': 'a'},'body':{'data':[{'index':0}]}}");
        assertThat(refusal(row + "\n" + row, "--vector-column=body.data.1.embedding"))
                .contains("body.data.1.embedding");
    }

    @Test
    void pythonsNaNIsNullOutsideOfStringsAndVectors() throws IOException {
        assertThat(rows("{'id': 'NaN', 'vector': [1], 'p': NaN, 'q': {'r': [-Infinity, '\\' NaN']}}"))
                .containsExactly("NaN [1.0] {'p':null,'q':{'r': [null, '\\' NaN']}}");
        assertThat(refusal("{'a': [1, 0], 'b': [NaN, 0], 'c': [0, 1]}")).contains("row 1", "NaN");
    }

    @Test
    void idIsNeverAComponent() throws IOException {
        String arrays = "[[1001, 0.5, 1], [1002, 0, 2], [1007, 1, 1]]";
        assertThat(refusal(arrays)).contains("--id-column 1", "--vector-column 1..3");
        assertThat(refusal("[[1.01e+02, 0.5], [1.02e+02, 0.0], [107.000, 1.0]]"))
                .contains("--id-column 1");
        assertThat(rows("[[1.0, 0.5], [0.0, 0.0], [2.0, 1.0]]")).startsWith("0 [1.0, 0.5]");
        assertThat(rows(arrays, "--id-column=1")).startsWith("1001 [0.5, 1.0]");
        assertThat(rows(arrays, "--vector-column=1..3")).startsWith("0 [1001.0, 0.5, 1.0]");
        assertThat(rows("{'ids': [7, 8], 'years': [1, 2], 'dense': [[1, 0.5], [0, 2]]}"))
                .startsWith("7 [1.0, 0.5] {'years':1}");
        assertThat(refusal("{'user_id': [7, 8], 'energy': [0.5, 1], 'mood': [0, 2]}"))
                .contains("user_id", "--id-column");
    }

    @Test
    void documentThatReadsTwoWaysOrNotAtAllIsRefusedWithTheCause() throws IOException {
        String split = "{'train': [[1, 0], [0, 1]], 'test': [[2, 2], [3, 3]]}";
        assertThat(refusal(split)).contains("--rows-at", "train", "test");
        assertThat(refusal("[['en', 'a', [1, 0]], ['en', 'b', [0, 1]]]")).contains("--id-column 2");
        assertThat(rows(split, "--rows-at=test")).containsExactly("0 [2.0, 2.0]", "1 [3.0, 3.0]");
        assertThat(refusal("{'ids': ['a'], 'embeddings': [[1], [2]]}"))
                .contains("\"ids\" has 1", "2 of \"embeddings\"");
        assertThat(refusal("{'data': [\n{'vector': [1]},\n{'vector': [")).contains("line 3", "cut short");
    }

    private List<String> rows(String json, String... flags) throws IOException {
        return Reading.of(folder.resolve("embeddings.json"), json.replace('\'', '"'), flags).rows().stream()
                .map(row -> row.replace('"', '\''))
                .toList();
    }

    private String refusal(String json, String... flags) {
        return Reading.refusal(folder.resolve("embeddings.json"), json.replace('\'', '"'), flags);
    }
}
