package dunlin.diskann.attributes;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AttributeEditsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"a": 1.50, "b": 2}             | {"b": 3, "c": [null]}       | {"a": 1.50,"b": 3,"c": [null]}
            {"id":18446744073709551615}     | {"x":null}                  | {"id":18446744073709551615}
            {"a":{"b":1,"c":2},"d":true}    | {"a":{"b":null,"e":"\\u00e9"}} | {"a":{"c":2,"e":"\\u00e9"},"d":true}
            {"a":[1,2]}                     | {"a":{"b":{"c":null}}}      | {"a":{"b":{}}}
            {"a":{"b":1}}                   | {"a":[{"b":null}]}          | {"a":[{"b":null}]}
            {"a":NaN,"a":2,"\\u0062":1}       | {"b":null}                  | {"a":NaN}
            [1]                             | {"a":1}                     | {"a":1}
            ``                              | {}                          | {}
            """)
    void patchChangesOnlyWhatItNames(String attributes, String patch, String merged) {
        assertThat(MergePatch.apply(Bytes.utf8(attributes), Bytes.utf8(patch))).contains(Bytes.utf8(merged));
    }

    @ParameterizedTest
    @ValueSource(strings = {"free text", "{\"a\":1", "{\"a\":1} 2", "[1,"})
    void attributesThatAreNotJsonTakeNoPatchAndHaveNoFields(String attributes) {
        assertThat(MergePatch.apply(Bytes.utf8(attributes), Bytes.utf8("{\"a\":2}")))
                .isEmpty();
        assertThat(project(attributes, "a")).isEqualTo("{}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"a":1.50,"b":{"c":null,"d":2},"e":3}  | e a     | {"a":1.50,"e":3}
            {"a":1.50,"b":{"c":null,"d":2},"e":3}  | b.c a.x | {"b":{"c":null}}
            {"b":{"c":1,"d":2}}                    | b.c b   | {"b":{"c":1,"d":2}}
            {"v":[{"s":"L","n":1},7,[{"s":"M"}]]}  | v.s     | {"v":[{"s":"L"},[{"s":"M"}]]}
            """)
    void projectionKeepsFieldsWhereTheyAre(String attributes, String fields, String kept) {
        assertThat(project(attributes, fields)).isEqualTo(kept);
    }

    private static String project(String attributes, String fields) {
        var paths = Stream.of(fields.split(" "))
                .map(field -> FieldPath.dotted(field).orElseThrow())
                .toList();
        return new Projection(paths).apply(Bytes.utf8(attributes)).toString();
    }
}
