package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A comparison that lets too much pass would let the whole check pass. */
class DifferencesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            any:x   | {'a': {'b': 1}}          | {'a': {'b': 1, 'c': 2}}           | true
            any:x   | {'a': {'b': null}}       | {'a': {}}                         | false
            any:x   | {'a': 1}                 | {'a': '1'}                        | false
            any:x   | [1, 2]                   | [1, 2, 3]                         | false
            any:x   | [1, 2]                   | [2, 1]                            | false
            any:x   | [{'x': 1, 'y': 1}]       | [{'x': 2, 'y': 1}]                | true
            any:x   | [{'x': 1}]               | [{'x': null}]                     | false
            any:x   | {'score': 0.1234567891}  | {'score': 0.1234567892}           | true
            any:x   | {'score': 0.12345}       | {'score': 0.12346}                | false
            any:x   | {'vector': 0.1234567891} | {'vector': 0.1234567892}          | false
            kinds   | ['*', '$a', 1]           | ['*', '$b', '$c', 2]              | true
            kinds   | '$a'                     | '-ERR a'                          | false
            fields  | ['*', '$a', 1]           | ['*', '$b', 2, '$a', 1]           | true
            fields  | ['*', '$a', 1]           | ['%', '$a', 1]                    | false
            members | ['*', '$a', '$b']        | ['*', '$c', '$b']                 | false
            names   | '$a:1 b=2'               | '$b=3 c:4 a:5'                    | true
            names   | '$a:1 b=2'               | '$a:1'                            | false
            series  | {'text': 'a{k=1} 1'}     | {'text': 'b 1\\na{k=1} 2'}        | true
            series  | {'text': 'a{k=1} 1'}     | {'text': 'a{j=1} 1'}              | false
            prose   | {'text': 'Took 1.5 s'}   | {'text': 'New\\nTook  20 ms'}     | true
            prose   | {'text': 'Took 1.5 s'}   | {'text': 'Failed'}                | false
            """)
    void onlyAdditionsAndWhatIsMaskedMayDiffer(String maskName, String released, String current, boolean alike) {
        Mask mask = Mask.named(maskName).then(Mask.ROUNDED);
        Differences differences = new Differences()
                .compare(
                        "",
                        mask.apply(Http.parse(released.replace('\'', '"'))),
                        mask.apply(Http.parse(current.replace('\'', '"'))));
        assertThat(differences.isEmpty()).isEqualTo(alike);
    }
}
