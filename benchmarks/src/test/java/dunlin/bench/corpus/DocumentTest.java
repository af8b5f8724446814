package dunlin.bench.corpus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocumentTest {
    @TempDir
    Path sources;

    @Test
    void chunksOverlapByHalfAndLeaveOutRules() {
        Document page = Document.parse(
                "birds", "\uFEFF======\r\nWaders\r\n======\r\n\r\nA knot -- is stout.\r\n\r\nIts bill\r\n--------\r\n");

        assertThat(page.headings()).containsExactly("Waders", "Its bill");
        assertThat(page.chunks(4))
                .containsExactly(
                        new Document.Chunk("birds#0", "birds", "Waders A knot is"),
                        new Document.Chunk("birds#1", "birds", "knot is stout. Its"),
                        new Document.Chunk("birds#2", "birds", "stout. Its bill"));
        assertThat(Document.parse("empty", "---\n").chunks(4)).isEmpty();
    }

    @Test
    void documentsComeInTheOrderOfTheirPathsWithoutTranslations() throws IOException {
        for (String name : List.of("b.rst.txt", "a/z.rst.txt", "translations/c.rst.txt", "a/logo.svg")) {
            Files.createDirectories(sources.resolve(name).getParent());
            Files.writeString(sources.resolve(name), "word");
        }

        assertThat(Document.readAll(sources)).extracting(Document::name).containsExactly("a/z", "b");
    }

    @Test
    void tooLittleTextIsNamed() {
        assertThatThrownBy(() -> Document.readAll(sources.resolve("none"))).hasMessageContaining("no such folder");
        assertThatThrownBy(() -> new ChunksMaker().corpus(List.of(Document.parse("short", "one word"))))
                .hasMessageContaining("gives 1 chunks, fewer than --size 50000");
    }
}
