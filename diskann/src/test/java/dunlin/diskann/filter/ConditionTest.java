package dunlin.diskann.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules of {@code docs/conditions.md}, case by case. The model-based test over HTTP tries them in combination. */
class ConditionTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true  | {'n': 12.0}                        | {'field': 'n', 'eq': 12}
            false | {'n': '12'}                        | {'field': 'n', 'eq': 12}
            false | {'n': true}                        | {'field': 'n', 'in': [1, 'true']}
            false | {'n': true}                        | {'field': 'n', 'gte': 0}
            false | {'n': 9007199254740993}            | {'field': 'n', 'eq': 9007199254740992}
            true  | {'n': 18446744073709551615}        | {'field': 'n', 'gt': 18446744073709551614}
            true  | {'n': null}                        | {'field': 'n', 'eq': null}
            true  | {'n': NaN, 'm': 1}                 | {'field': 'n', 'exists': false}
            false | {}                                 | {'field': 'n', 'eq': null}
            true  | ``                                 | {'field': 'n', 'ne': 1}
            true  | no json                            | {'not': {'field': 'n', 'exists': true}}
            true  | {'n': '10'}                        | {'field': 'n', 'lt': '9'}
            true  | {'t': '2024-01-01T01:00:00+02:00'} | {'field': 't', 'lt': '2024-01-01T00:00:00Z'}
            false | {'n': [0, 10]}                     | {'field': 'n', 'gt': 1, 'lt': 9}
            true  | {'n': [0, [5]]}                    | {'field': 'n', 'gt': 1, 'lt': 9}
            false | {'n': [3, 5]}                      | {'field': 'n', 'gt': 1, 'ne': 3}
            true  | {'n': []}                          | {'field': 'n', 'exists': true}
            true  | {'n': {}}                          | {'field': 'n', 'exists': true}
            false | {'a': [{'n': null}, 1]}            | {'field': 'a.n', 'exists': true}
            true  | {'a': [{'n': 1}, {'n': [2]}]}      | {'field': 'a.n', 'all': [2, 1]}
            false | {'a': [{'n': 1}, {'m': 2}]}        | {'field': 'a', 'some': {'and': [{'field': 'n', 'eq': 1}, {'field': 'm', 'eq': 2}]}}
            true  | {'a': [{'n': 1}, {'m': 2}]}        | {'field': 'a', 'some': {'field': 'n', 'ne': 1}}
            false | {'a': [1]}                         | {'field': 'a', 'some': {'field': 'n', 'ne': 1}}
            true  | {'release year': 1, 'a.b': 2}      | {'and': [{'field': 'release year', 'eq': 1}, {'field': ['a.b'], 'eq': 2}]}
            false | {'a.b': 2}                         | {'field': 'a.b', 'eq': 2}
            true  | {'p': 'C:\\\\new\\\\café'}             | {'field': 'p', 'prefix': 'C:\\\\n', 'contains': '\\u00e9'}
            true  | {'s': 'The Red-Knot, ÉTÉ'}         | {'field': 's', 'match': 'été knot'}
            false | {'s': ['red', 'knots knot']}       | {'field': 's', 'match': 'red knot'}
            true  | {'at': {'lat': 0, 'lon': 179.5}}   | {'field': 'at', 'near': {'lat': 0, 'lon': -179.5, 'meters': 111196}}
            false | {'at': {'lat': 0, 'lon': 179.5}}   | {'field': 'at', 'near': {'lat': 0, 'lon': -179.5, 'meters': 111194}}
            true  | {'at': {'lat': 90, 'lon': 3}}      | {'field': 'at', 'near': {'lat': 90, 'lon': -100, 'meters': 0.001}}
            false | {'at': {'lat': '0', 'lon': 0}}     | {'field': 'at', 'near': {'lat': 0, 'lon': 0, 'meters': 1}}
            true  | {}                                 | {'and': []}
            false | {}                                 | {'or': []}
            """)
    void conditionHoldsAsDocumented(boolean holds, String attributes, String condition) {
        assertThat(Filter.decode(parse(condition).text())
                        .matches(List.of(json(attributes)))
                        .get(0))
                .isEqualTo(holds);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                 | []
            ``                 | {}
            ``                 | {'field': 'n'}
            ``                 | {'ids': []} 1
            ``                 | {'field': 'n', 'eq': 1, 'eq': 2}
            .field             | {'eq': 1}
            .field             | {'field': 'a..b', 'eq': 1}
            .field[1]          | {'field': ['a', 0], 'eq': 1}
            .or[1].equals      | {'or': [{'ids': []}, {'field': 'n', 'equals': 1}]}
            .not.gt            | {'not': {'field': 'n', 'gt': null}}
            .in[0]             | {'field': 'n', 'in': [[1]]}
            .ne                | {'field': 'n', 'ne': {}}
            .exists            | {'field': 'n', 'exists': 1}
            .some.ids          | {'field': 'n', 'some': {'ids': ['a']}}
            .ids[0]            | {'ids': [7]}
            .near.lat          | {'field': 'n', 'near': {'lat': 91, 'lon': 0, 'meters': 1}}
            .near.meters       | {'field': 'n', 'near': {'lat': 0, 'lon': 0}}
            """)
    void mistakeIsRefusedWithItsPath(String path, String condition) {
        assertThatThrownBy(() -> parse(condition)).isInstanceOfSatisfying(ConditionException.class, e -> {
            assertThat(e.path()).isEqualTo(path);
            assertThat(e.isTooLarge()).isFalse();
        });
    }

    @Test
    void conditionPastALimitIsRefused() {
        String manyFields = IntStream.range(0, 257)
                .mapToObj(i -> "{'field':'f" + i + "','eq':1}")
                .collect(Collectors.joining(",", "{'or':[", "]}"));
        for (String condition :
                List.of(manyFields, "{'not':".repeat(129) + "{}" + "}".repeat(129), " ".repeat(70_000))) {
            assertThatThrownBy(() -> parse(condition))
                    .isInstanceOfSatisfying(
                            ConditionException.class,
                            e -> assertThat(e.isTooLarge()).isTrue());
        }
    }

    /** A condition sees more of a column than an expression, which must not change what the expression finds. */
    @Test
    void expressionStillMissesWhatIsInOrBehindAnArrayOfObjects() {
        List<Bytes> all = Stream.of("{'a': [{'b': 1}]}", "{'a': {'b': 1}}", "{'a': {'b': {'c': 1}}}")
                .map(ConditionTest::json)
                .toList();
        Filter exists = parse("{'field': 'a.b', 'exists': true}");
        assertThat(exists.matches(all).stream()).containsExactly(0, 1, 2);
        assertThat(exists.and(Filter.parse(json(".a.b"), 100, 10)).matches(all).stream())
                .containsExactly(1);
        assertThat(exists.and(Filter.parse(json("(.a.b ?? 5) + 0 == 5"), 100, 10)).matches(all).stream())
                .containsExactly(0, 2);
    }

    private static Filter parse(String condition) {
        return Filter.parseCondition(json(condition), 1 << 16, 128);
    }

    private static Bytes json(String singleQuoted) {
        return Bytes.utf8(singleQuoted.replace('\'', '"'));
    }
}
