package dunlin.diskann.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case gives a filter on {@code .v}, the values that it matches, and some that it must not, set off by semicolons. */
class ValueRulesTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .v == "nobody"        | "nobody"                 | ["nobody"]; []; 0; false; null; "red"; ""; {}
            .v != "nobody"        | ["nobody"]; 0; null      | "nobody"; {}
            .v == 0               | 0; -0.0; false; "0"      | "red"; ""; []; [0]; null; {}
            .v in ["eng"]         | "eng"                    | ["hr"]; ["eng"]; 0; false; null
            .v in [0, null]       | 0; "0.0"; null           | "hr"; []; [0]
            "eng" in .v           | ["eng"]; "engine"        | ["hr"]; [0]; [false]; [["eng"]]; 0
            0 in .v               | [0]; ["0"]; [false]      | ["hr"]; [[]]; [null]; "0"
            [1, 2] in .v          | [[1, 2]]                 | [[1, 3]]; [1, 2]; [0]
            .v == ["a", 1]        | ["a", 1]; ["a", 1.0]     | [1, "a"]; ["a"]; ["b", 1]; []; 0; "a"
            .v < 10               | 9; "9"; true             | 10; null; "free"; ""; [1]; {}
            .v >= "a"             | "a"; "b"                 | "A"; "5"; 0; 5; true; null; ["b"]
            not (.v < 10)         | 10; null; "free"         | 9; {}
            .v <= .v              | 1; "a"; true             | null; [1]
            .v * 2 < 10           | 4; "4"; true             | 5; null; "free"; [1]
            .v + 1                | 0; "1"                   | -1; null; "free"; []
            .v ** 0 == 1 ** .v    | 7; "7"                   | null; "free"; []
            (.v ?? 0) < 10        | 9; null                  | "free"; []
            """)
    void unlikeKindsAreNeitherEqualNorInOrder(String filter, String matching, String others) {
        check(filter, matching, others);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .v == 1234567890123456789       | 1234567890123456789; "1234567890123456789" | 1234567890123456788
            .v == "1234567890123456789"     | 1234567890123456789      | 1234567890123456790; 1.234567890123456789e18
            .v == 1234567890123456789       | "0x112210F47DE98115"     | "0x112210F47DE98116"; "1234567890123456788"
            .v == 18446744073709551615      | 18446744073709551615     | 18446744073709551614; 18446744073709551616; -1
            .v == -9223372036854775808      | -9223372036854775808     | -9223372036854775807; 9223372036854775808
            .v > 9007199254740992.0         | 9007199254740993         | 9007199254740992
            .v < 9223372036854775808.0      | 9223372036854775807      | 9223372036854775808
            .v < "9007199254740993"         | "9007199254740992"; "95" | "9007199254740993"
            .v in [9007199254740993, 7]     | 9007199254740993         | 9007199254740992; 9007199254740994
            9007199254740993 in .v          | [9007199254740993]       | [9007199254740992]
            .v % 10 == 5                    | 18446744073709551615     | 18446744073709551614
            .v - 1 == 9007199254740992      | 9007199254740993         | 9007199254740992
            .v + 2 == 9007199254740993      | 9007199254740991         | 9007199254740990
            .v / 3 == 6148914691236517205   | 18446744073709551615     | 18446744073709551612
            .v * 3 == -18446744073709551615 | -6148914691236517205     | -6148914691236517204
            .v + 10 > 1e19                  | 18446744073709551615     | 0
            .v ** 40 == 12157665459056928801 | 3; -3                   | 4
            2 ** .v - 1 == 9223372036854775807 | 63                    | 62; 64
            -1 ** .v == -1                  | 9007199254740993; -3     | 9007199254740992
            3 ** .v == 4052555153018976267  | 39                       | 38; -39
            """)
    void integersOf64BitsAreExact(String filter, String matching, String others) {
        check(filter, matching, others);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1980 < .v < 1990          | 1981; 1989 | 1980; 1990; 0; 2024; null
            1980 <= .v < 1990         | 1980       | 1979; 1990
            1990 >= .v > 1980         | 1990       | 1991; 1980
            0 < .v <= .v * .v < 10    | 1; 3       | 0.5; 4; -1
            "a" <= .v < "c"           | "a"; "bz"  | "c"; "A"; 0
            1 < .v < 3 == false       | 1; 3       | 2
            (1 < .v) < 1              | 1; 0       | 2
            1 < .v > 0                | 2          | 1; 0.5
            """)
    void comparisonsInOneDirectionChain(String filter, String matching, String others) {
        check(filter, matching, others);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .v < "2024"                   | "2023-12-31"; "999"; 999       | "2024-01-01"; "2025-06-01"; "10000"; "x"
            .v >= "2024-01-01"            | "2024-01-01T00:00:00Z"; "999"  | "2023-12-31"; "10000"; 3000
            .v < "2024-01-01T00:00:00Z"   | "2024-01-01T01:00:00+02:00"    | "2023-12-31T23:00:00-02:00"
            .v < "2024-01-01T00:00:00Z"   | "2024-01-01 05:29:59.9+05:30"  | "2024-01-01t00:00:00.5z"
            .v < "2024-01-01T00:00:00Z"   | "2024-01-01T00:59:60+01:00"    | "2024-01-01T01:00:00+01:00"
            .v > "2024-01-01T00:00:00Z"   | "2024-01-01T00:00:00.000000000001Z" | "2024-01-01T00:00:00.000Z"
            .v <= "2024-01-01T00:00:00Z"  | "2024-01-01T01:00:00+01:00"    | "2024-01-01T01:00:00+00:59"
            .v == "2024-01-01T00:00:00Z"  | "2024-01-01T00:00:00Z"         | "2024-01-01T01:00:00+01:00"
            """)
    void stringsOrderAsNumbersOrInstantsOnlyIfBothAreSuch(String filter, String matching, String others) {
        check(filter, matching, others);
    }

    /** Each would come after the bound as an instant, and comes before it by its bytes. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2023-02-28T23:00:00",
                "2023-02-28T23:00-02:00",
                "2023-02-28T23:00:00-0200",
                "2023-02-28T23:00:00.-02:00",
                "2023-02-28T23:00:00.1x-02:00",
                "2023-02-28T23:00:00-02:00 ",
                "2023-02-28T23:00:00-24:00",
                "2023-02-28T23:00:61-02:00",
                "2023-02-28T23:60:00-02:00",
                "2023-02-28T24:00:00-02:00",
                "2023-02-29T23:00:00-02:00",
                "2022-13-28T23:00:00-02:00"
            })
    void whatIsNoTimeWithAnOffsetOrdersByBytes(String text) {
        check(".v < '2023-03-01T00:00:00+14:00'", '"' + text + '"', "\"2023-02-28T23:00:00-02:00\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .v == null      | NaN; Infinity; -Infinity       | "NaN"; 1e999; 0
            .v > 0          | 1e999                          | NaN; Infinity
            (.v ?? 7) == 7  | NaN; -Infinity                 | 0; nan
            1 in .v         | [NaN, 1]                       | [NaN]
            .after == 1     | NaN; {"a": [-Infinity]}; [NaN] | nan; NaNs
            """)
    void whatPythonWritesForNanAndInfinityIsNull(String filter, String matching, String others) {
        check(filter, matching, others);
    }

    private static void check(String filter, String matching, String others) {
        List<String> values = List.of((matching + "; " + others).split("; ", -1));
        List<Bytes> attributes = values.stream()
                .map(value -> Bytes.utf8("{\"v\": " + value + ", \"after\": 1}"))
                .toList();
        Stream<String> found = Filter.parse(Bytes.utf8(filter), 1000, 10).matches(attributes).stream()
                .mapToObj(values::get);
        assertThat(found).containsExactly(matching.split("; ", -1));
    }
}
