package dunlin.ops.transfer.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.transfer.Reading;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableRowsTest {
    private static final String CLEAN = "id,v0,v1,kilos,name\na,1.5,-2,0.05,Bécasseau\nb,0.25,3,0.14,knot\n";
    private static final List<String> ROWS = List.of(
            "a [1.5, -2.0] {\"kilos\":0.05,\"name\":\"Bécasseau\"}",
            "b [0.25, 3.0] {\"kilos\":0.14,\"name\":\"knot\"}");

    private Path file;

    @BeforeEach
    void choose(@TempDir Path folder) {
        file = folder.resolve("birds.csv");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "id,v0,v1,kilos,name\r\na,1.5,-2,0.05,Bécasseau\r\nb,0.25,3,0.14,knot",
                "id,v0,v1,kilos,name\ra,1.5,-2,0.05,Bécasseau\rb,0.25,3,0.14,knot\r",
                "id;v0;v1;kilos;name\na;1,5;-2;0,05;Bécasseau\nb;0,25;3;0,14;knot\n",
                "sep=;\nid;v0;v1;kilos;name\na;1,5;-2;0,05;Bécasseau\nb;0,25;3;0,14;knot\n",
                "id\tv0\tv1\tkilos\tname\na\t1.5\t-2\t0.05\tBécasseau\nb\t0.25\t3\t0.14\tknot\n",
                "\nid,v0,v1,kilos,name\n\na,1.5,-2,0.05,Bécasseau\n,,,,\nb,0.25,3,0.14,knot\n\n",
                "Waders, as of May\n\n" + CLEAN,
                "Waders,,,,\nRows,2,,,\n" + CLEAN,
                "ID,V0,V1,KILOS,Name\na,1.5,-2,0.05,Bécasseau\nb,0.25,3,0.14,knot\n",
                "kilos,v1,name,v0,id\n0.05,-2,Bécasseau,1.5,a\n0.14,3,knot,0.25,b\n",
                "id,embedding,kilos,name\na,\"[1.5, -2]\",0.05,Bécasseau\nb,\"[2.5e-1, 3]\",0.14,knot\n",
                "id,vector,kilos,name\na,\"[ 1.5\n -2. ]\",0.05,Bécasseau\nb,[0.25 3.],0.14,knot\n",
                "id,vector,kilos,name\na,\"1.5,-2\",0.05,Bécasseau\nb,\"0.25,3\",0.14,knot\n",
                "id;Vector;kilos;name\na;\"1,5;-2\";0,05;Bécasseau\nb;\"0,25;3\";0,14;knot\n",
                "\"id\",\"v0\",\"v1\",\"kilos\",\"name\"\n\"a\",\"1.5\",\"-2\",\"0.05\",\"Bécasseau\"\nb,0.25,3,0.14,knot\n",
                "id,v0,v1,kilos,name,\na,1.5,-2,0.05,Bécasseau,\nb,0.25,3,0.14,knot,\n"
            })
    void tableAsPeopleSaveItGivesTheRowsOfTheCleanOne(String table) throws IOException {
        assertThat(Reading.of(file, table).rows()).isEqualTo(ROWS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void encodingIsToldWithOrWithoutAMark(String encoding) throws IOException {
        for (String mark : List.of("", "\uFEFF")) {
            byte[] bytes = (mark + CLEAN).getBytes(Charset.forName(encoding));
            assertThat(Reading.of(file, bytes).rows()).isEqualTo(ROWS);
            assertThat(Reading.of(file, Reading.gzip(bytes)).rows()).isEqualTo(ROWS);
        }
    }

    @Test
    void legacyEncodingMustBeNamed() throws IOException {
        byte[] bytes = CLEAN.getBytes(ISO_8859_1);
        assertThat(Reading.refusal(file, bytes)).contains("line 2", "--encoding");
        assertThat(Reading.of(file, bytes, "--encoding", "windows-1252").rows()).isEqualTo(ROWS);
    }

    @Test
    void titleIsReported() throws IOException {
        assertThat(Reading.of(file, "Waders\n" + CLEAN).notes())
                .anySatisfy(note -> assertThat(note).contains("line 1", "title", "Waders"));
    }

    @Test
    void rowsWithoutIdsAreNumberedFromZero() throws IOException {
        assertThat(Reading.of(file, "0.5,1.5\n\n2.5,3.5\n").rows()).containsExactly("0 [0.5, 1.5]", "1 [2.5, 3.5]");
    }

    @Test
    void indexOfADataFrameGivesTheIds() throws IOException {
        assertThat(Reading.of(file, ",0,1\n7,0.5,1.5\n9,2.5,3.5\n").rows())
                .containsExactly("7 [0.5, 1.5]", "9 [2.5, 3.5]");
    }

    @Test
    void columnDecidesTheTypeOfItsCells() throws IOException {
        String table = "id,v0,v1,zip,title,sold\n007,1,2,01234,1984,TRUE\nb,1,2,55555,Emma,false\nc,1,2,,Kim,\n";
        assertThat(Reading.of(file, table).rows())
                .containsExactly(
                        "007 [1.0, 2.0] {\"zip\":\"01234\",\"title\":\"1984\",\"sold\":true}",
                        "b [1.0, 2.0] {\"zip\":\"55555\",\"title\":\"Emma\",\"sold\":false}",
                        "c [1.0, 2.0] {\"title\":\"Kim\"}");
    }

    @Test
    void flagsChooseTheColumns() throws IOException {
        assertThat(Reading.of(
                                file,
                                "bird,wing,bill,tail,note\na,1,2,3,x\n",
                                "--id-column=bird",
                                "--vector-column=wing..bill",
                                "--attribute-columns=tail")
                        .rows())
                .containsExactly("a [1.0, 2.0] {\"tail\":3}");
    }

    @Test
    void repeatedIdIsReportedWithBothLines() throws IOException {
        assertThat(Reading.of(file, CLEAN + "a,1,1,1,again\n").notes())
                .anySatisfy(note -> assertThat(note).contains("line 4", "line 2", "the later one counts"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            c,1,oops,1,x   | oops
            c,1,,1,x       | v1
            c,1,NaN,1,x    | NaN
            c,1,1e39,1,x   | 1e39
            c,1,2,3        | 4 cells
            c,1,2,3,x,y    | needs quotes
            ,1,2,3,x       | is empty
            c,1,2,3,"x     | never closed
            """)
    void badRowIsNamedByItsLineAndCause(String row, String cause) {
        assertThat(Reading.refusal(file, CLEAN + "\n" + row + "\n")).contains("birds.csv, line 5", cause);
    }

    @Test
    void tableThatReadsTwoWaysIsRefusedWithTheFlagToGive() {
        assertThat(Reading.refusal(file, "1,0.5,1.5\n2,2.5,3.5\n")).contains("--id-column 1", "--vector-column 1..3");
        assertThat(Reading.refusal(file, "id,wing,bill,note\na,1,2,x\n")).contains("--vector-column", "wing");
        assertThat(Reading.refusal(file, "id,v0,v2\na,1,2\n")).contains("v0", "v2", "--vector-column");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n\n", "id,v0,v1\n"})
    void tableWithoutRowsIsRefused(String table) {
        assertThat(Reading.refusal(file, table)).contains("no rows");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "user_id,energy,mood\n1001,0.9,0.1\n1002,0.1,0.8\n",
                "energy,trackId,mood\n0.9,7,0.1\n",
                "track,energy,mood\n17,1,0.1\n4,0,0.8\n",
                "1001,3,4\n1002,5,6\n"
            })
    void columnThatLooksLikeIdsIsNoComponent(String table) {
        assertThat(Reading.refusal(file, table)).contains("may be ids", "--id-column", "--vector-column 1..3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ['art', ""it's""]                        | ["art","it's"]
            {'year': 1999, 7: (True, None), 'p': nan} | {"year":1999,"7":[true,null],"p":null}
            ['a\\\\tb' '\\\\xe9']                    | ["a\\\\tb","é"]
            array([1., 2.5], dtype=float32)          | [1.0,2.5]
            [np.float64(0.5), {'x'}]                 | [0.5,["x"]]
            (1999)                                   | "(1999)"
            [2024-01-01]                             | "[2024-01-01]"
            [citation needed]                        | "[citation needed]"
            """)
    void cellsThatPythonPrintedAreJson(String cell, String json) throws IOException {
        assertThat(Reading.of(file, "id,vector,v\na,\"[1, 0]\",\"" + cell.replace("\\\\", "\\") + "\"\n")
                        .rows())
                .containsExactly("a [1.0, 0.0] {\"v\":" + json.replace("\\\\", "\\") + "}");
    }

    @Test
    void idsThatDifferBySpacesNeverBecomeOne() throws IOException {
        String table = "vector,id\n\"[1, 0]\",the\n\"[0, 1]\", the\n";
        assertThat(Reading.refusal(file, table)).contains("line 3", "line 2", "--keep-spaces");
        assertThat(Reading.of(file, table, "--keep-spaces").rows())
                .containsExactly("the [1.0, 0.0]", " the [0.0, 1.0]");
        assertThat(Reading.of(file, "vector, id\n\"[1, 0]\", a\n\"[0, 1]\", a\n")
                        .rows())
                .containsExactly("a [1.0, 0.0]", "a [0.0, 1.0]");
    }
}
