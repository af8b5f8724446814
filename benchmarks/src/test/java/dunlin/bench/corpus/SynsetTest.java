package dunlin.bench.corpus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SynsetTest {
    @TempDir
    Path dictionary;

    @Test
    void aTextIsTheFirstWordAndTheFirstClauseOfTheGloss() throws IOException {
        write("  1 a licence\n00000010 05 n 02 red_knot 0 knot 1 000 | a wader; stout; \"a knot fed\"  \n");
        Files.writeString(dictionary.resolve("data.adj"), "00000020 00 s 01 afloat(p) 0 000 | on the water  \n");
        assertThat(Synset.readAll(dictionary))
                .containsExactly(
                        new Synset("red_knot.n.00000010", "noun", 5, "red knot", "red knot: a wader"),
                        new Synset("afloat.a.00000020", "adj", 0, "afloat", "afloat: on the water"));
    }

    @Test
    void aMissingFileOrAStrangeLineIsNamed() throws IOException {
        assertThatThrownBy(() -> Synset.readAll(dictionary)).hasMessageContaining("data.noun: no such file");
        write("\nknot\n");
        assertThatThrownBy(() -> Synset.readAll(dictionary)).hasMessageContaining("data.noun:2: not a synset");
    }

    private void write(String nouns) throws IOException {
        for (String pos : List.of("noun", "verb", "adj", "adv")) {
            Files.writeString(dictionary.resolve("data." + pos), pos.equals("noun") ? nouns : "");
        }
    }
}
