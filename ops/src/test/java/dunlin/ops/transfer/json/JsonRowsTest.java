package dunlin.ops.transfer.json;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.transfer.Reading;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonRowsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'id':'a','vector':[1,0],'attributes':{'n':1}}\n{'id':'7','vector':[0,1],'attributes':{'n':2}}\n",
                "\uFEFF{'id':'a','vector':[1,0],'n':1}\r\n\r\n{'id':7,'vector':[0,1],'n':2}",
                "{'ID':'a','Embedding':[1.0,0e0],'n':1}\n{'ID':7.0,'Embedding':[0,1],'n':2}\n",
                "{'_id':'a','dense':[1,0],'n':1}\n{'_id':'7','dense':[0,1],'n':2}\n",
                "{'id':'a','vector':'AACAPwAAAAA=','n':1}\n{'id':'7','vector':'[0, 1]','n':2}\n",
                "[\n {'id':'a',\n  'vector':[1,0],'n':1},\n {'id':'7','vector':[0,1],'n':2}\n]\n"
            })
    void shapesOfJsonGiveTheSameRows(String text) throws IOException {
        for (String name : new String[] {"rows.jsonl", "rows.json", "rows"}) {
            assertThat(Reading.of(folder.resolve(name), json(text)).rows())
                    .containsExactly(json("a [1.0, 0.0] {'n':1}"), json("7 [0.0, 1.0] {'n':2}"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"[1,0]\n[0,1]\n", "[[1,0],[0,1]]", "{'vector':[1,0]}\n{'vector':[0,1]}\n"})
    void rowsWithoutIdsAreNumberedFromZero(String text) throws IOException {
        assertThat(Reading.of(folder.resolve("rows.jsonl"), json(text)).rows())
                .containsExactly("0 [1.0, 0.0]", "1 [0.0, 1.0]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'id':'b','vector':[1,2,3]}   | 3 dimensions, but line 1 has 2
            {'id':'b','vector':[1,null]}  | null
            {'id':'b','vector':null}      | not a list of numbers
            {'id':'b'}                    | no field
            {'vector':[1,2]}              | no id
            {'id':null,'vector':[1,2]}    | not a string or a number
            {'id':'b','vector':[1,        | line 3
            """)
    void badRowIsNamedByItsLineAndCause(String row, String cause) {
        assertThat(Reading.refusal(folder.resolve("rows.jsonl"), json("{'id':'a','vector':[1,0]}\n\n" + row + "\n")))
                .contains("rows.jsonl, line 3", cause);
    }

    private static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }
}
