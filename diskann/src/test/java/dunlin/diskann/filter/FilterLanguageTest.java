package dunlin.diskann.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterLanguageTest {
    private static final String FILM = """
            {"year": 1984, "title": "Caf\\u00e9 noir", "seen": true, "lent": false, "code": "12", "blank": "",
             "sequel": null, "tags": ["drama", 7, true, null], "day": "2025-03-01", "in-stock": 2, "5": 7,
             "author": {"name": "Ode", "born": {"year": 1950}}, "cast": ["Ode", {"name": "Ire"}],
             "quote": "a\\"b", "path": "c:\\\\new", "year": 2000}
            """;

    static Stream<String> trueOfTheFilm() {
        return """
                .year == 1984 and .year != 1985 && .year >= 1984 && .year <= 1984 && 1983 < .year && 1985 > .year
                .year > 3000 or .seen || .lent
                1 or 0 and 0
                2 + 3 * 4 == 14 and (2 + 3) * 4 == 20 and 10 - 3 - 2 == 5 and 12 / 3 / 2 == 2
                2 ** 3 ** 2 == 512 and -2 ** 2 == 4 and 2 ** -1 == 0.5
                2-1 == 1 and .year -1 == 1983 and 2 - -1 == 3
                -7 % 3 == -1 and 7.5 % 2 == 1.5 and .year % 100 == 84
                1e2 == 100 and 1E-2 == 0.01 and 1e+2 == 100 and 1. == 01
                1 / 0 > 1e308 and 0 / 0 != 0 / 0 and 1 % 0 != 0 and !(0 / 0)
                1 ** (0 / 0) != 1 and -1 ** (1 / 0) == 1
                !0 + 1 == 2 and not .lent and !!.seen and not 1 in [0]
                (2 and 3) == 1 and 1 < 2 < 3 and 3 > 2 > 1
                .seen == true and .lent == false and .seen == 1 and true
                .title == "Café noir" and .title == 'Café noir' and "é n" in .title and "" in .title
                .quote == 'a"b' and .quote == "a\\"b" and .path == "c:\\new"
                .code == 12 and .code + 1 == 13 and .code != "12.0" and .code > "9" and .title != 0
                " 1" == 1 and "1 " != 1 and "0x10" == 16 and "1e2" == 100 and ".5" == 0.5 and "-inf" < 0 and "1f" != 1
                .day >= "2025-01-01" and .day < "2026-01-01" and "Z" < "a" and "z" < "é" and "Nan" < "Ode"
                .title and "0" and [] and !.blank and !.sequel
                .sequel == null and null == .sequel and .sequel != 0 and .sequel != "" and .sequel + 1 != 1
                "drama" in .tags and 7 in .tags and "7" in .tags and true in .tags and null in .tags
                .year in [1983, 1984,] and .code in [12] and 12 in ["12"] and 0 in [-0] and .sequel in [null]
                .in-stock == 2 and .5 == 7
                .author.name == "Ode" and .author.born.year == 1950
                (.stock ?? 5) > 3 and .stock ?? 0 + 1 == 1 and (.year ?? 0) == 1984 and (.lent ?? 1) == 0
                (.stock ?? .none ?? "x") == "x" and (.year ?? .none) == 1984 and (.sequel ?? 3) == 3
                "x" in (.labels ?? ["x"])
                """.lines();
    }

    static Stream<String> falseOfTheFilm() {
        return """
                .year == 2000
                .lent
                1 < 3 < 2
                0 / 0 == 0 / 0
                .title == "café noir"
                .code == "12.0"
                .code in ["12.0"]
                "dram" in .tags
                1 in .code
                1984 in .year
                8 in .tags
                .sequel in [0]
                .year in []
                .none == null
                not .none
                .seen or .none
                .in-stock-1
                .author or true
                .cast or true
                .year.month or true
                (.stock ?? .none) or true
                """.lines();
    }

    @ParameterizedTest
    @MethodSource("trueOfTheFilm")
    void matches(String filter) {
        assertThat(passes(filter, Bytes.utf8(FILM))).isTrue();
    }

    @ParameterizedTest
    @MethodSource("falseOfTheFilm")
    void doesNotMatch(String filter) {
        assertThat(passes(filter, Bytes.utf8(FILM))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", " ", "not json", "{\"a\":1", "{\"a\":1} x", "{\"a\":1}{}", "{\"a\":1,}", "{\"a\":[1", "["})
    void attributesThatAreNotJsonFailEveryFilter(String attributes) {
        assertThat(List.of("true", ".a == 1", "(.b ?? 1) == 1"))
                .noneMatch(text -> passes(text, Bytes.utf8(attributes)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"[{\"a\":1}]", "1", "\"a\"", "null", "{}"})
    void jsonWithoutTheFieldPassesOnlyFiltersThatDoNotNeedIt(String attributes) {
        assertThat(passes("(.a ?? 2) == 2", Bytes.utf8(attributes))).isTrue();
        assertThat(passes(".a or true", Bytes.utf8(attributes))).isFalse();
    }

    @Test
    void deepAndLongAttributesAreRead() {
        String deep = "[".repeat(20_000) + "]".repeat(20_000);
        String json = "{\"deep\":" + deep + ",\"" + "k".repeat(100_000) + "\":1,\"long\":1" + "0".repeat(5000) + "}";
        assertThat(passes(".deep and .long > 1e300", Bytes.utf8(json))).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
                    ``; 0; a field
                    .n >; 4; a field
                    (.n > 1; 7; )
                    .n > 1); 6; an operator
                    .n = 1; 3; an operator
                    .n AND 1; 3; an operator
                    .n not in [1]; 3; an operator
                    -.n; 0; a field
                    .a. == 1; 3; a field name
                    .s == "open; 6; not closed
                    1e+ > 1; 3; exponent
                    1 in [1 2]; 8; a comma
                    1 in [.a]; 6; a number
                    1 ?? 2; 2; an operator
                    """)
    void syntaxErrorGivesItsPosition(String filter, int position, String hint) {
        assertThatThrownBy(() -> parse(filter)).isInstanceOfSatisfying(FilterException.class, error -> {
            assertThat(error.isTooLarge()).isFalse();
            assertThat(error.getMessage())
                    .startsWith("syntax error in FILTER expression at position " + position + ": ")
                    .contains(hint);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"+1", "*1", "**1", "==1", " and 1", " or .a"})
    void longFlatChainsNeedNoStack(String link) {
        assertThat(passes(".a" + link.repeat(60_000 / link.length()), Bytes.utf8("{\"a\":1}")))
                .isTrue();
    }

    @Test
    void deepestNestingThatANodeAllowsFitsTheStack() {
        String filter = "0 or 1 and 1 == 0 + 1 * 1 ** (".repeat(256) + ".a" + ")".repeat(256);
        assertThat(passes(filter, Bytes.utf8("{\"a\":1}"))).isTrue();
    }

    @Test
    void filtersPastALimitAreTooLarge() {
        String manyFields = IntStream.rangeClosed(0, Parser.MAX_FIELDS)
                .mapToObj(i -> ".f" + i)
                .collect(Collectors.joining("+"));
        for (String filter : List.of(
                "1".repeat(65_537),
                "(".repeat(257) + "1" + ")".repeat(257),
                "!".repeat(257) + "1",
                ".a??".repeat(257) + "1",
                manyFields)) {
            assertThatThrownBy(() -> parse(filter))
                    .hasMessageContaining("limit")
                    .isInstanceOfSatisfying(
                            FilterException.class,
                            error -> assertThat(error.isTooLarge()).isTrue());
        }
    }

    @Test
    void nestingOfAttributesIgnoresBracketsInStrings() {
        assertThat(AttributeJson.nestsDeeperThan(Bytes.utf8("{\"a\":[[1],[2]]}"), 3))
                .isFalse();
        assertThat(AttributeJson.nestsDeeperThan(Bytes.utf8("{\"a\":[[1],[2]]}"), 2))
                .isTrue();
        assertThat(AttributeJson.nestsDeeperThan(Bytes.utf8("[\"\\\"[[[\"]"), 1))
                .isFalse();
        assertThat(AttributeJson.nestsDeeperThan(Bytes.utf8("[\"\\\\\",[]]"), 1))
                .isTrue();
        assertThat(AttributeJson.nestsDeeperThan(Bytes.utf8("]]]] not json [["), 1))
                .isTrue();
    }

    private static Filter parse(String filter) {
        return Filter.parse(Bytes.utf8(filter), 65_536, 256);
    }

    private static boolean passes(String filter, Bytes attributes) {
        var history = new History();
        history.set(0, attributes);
        return new AttributeColumns(WordSource.of(Language.STANDARD)).matches(parse(filter), history.now())[0] == 1;
    }
}
