package dunlin.bench.corpus;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One page of a manual in reStructuredText, as the words of its text and its headings. */
record Document(String name, List<String> words, List<String> headings) {
    private static final String SUFFIX = ".rst.txt";

    /** The model knows only English. */
    private static final String TRANSLATIONS = "translations";

    /** Whatever stands between spaces and has a letter or a digit, which leaves out rules and the lines of tables. */
    private static final Pattern WORD = Pattern.compile("(?<!\\S)[^\\s\\p{Alnum}]*+\\p{Alnum}\\S*+");

    private static final Pattern UNDERLINE = Pattern.compile("([-=~^*#+\"])\\1{2,}\\s*");

    /** Some consecutive words of a document, with the fields of a line of {@code elements.jsonl.gz}. */
    record Chunk(String id, String document, String text) implements Corpus.Text {}

    /** The documents below a folder, in the order of their paths. */
    static List<Document> readAll(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new BenchFailure(folder + ": no such folder; install linux-doc-6.1, or give --sources");
        }
        List<Path> files;
        try (Stream<Path> all = Files.walk(folder)) {
            files = all.filter(file -> file.toString().endsWith(SUFFIX) && Files.isRegularFile(file))
                    .map(folder::relativize)
                    .filter(file -> !file.startsWith(TRANSLATIONS))
                    .sorted()
                    .toList();
        }
        List<Document> documents = new ArrayList<>();
        for (Path file : files) {
            String name = file.toString();
            documents.add(parse(
                    name.substring(0, name.length() - SUFFIX.length()),
                    new String(Files.readAllBytes(folder.resolve(file)), UTF_8)));
        }
        return documents;
    }

    static Document parse(String name, String text) {
        List<String> lines = text.replace("\uFEFF", "").lines().toList();
        List<String> headings = new ArrayList<>();
        for (int i = 1; i < lines.size(); i++) {
            List<String> above = words(lines.get(i - 1));
            if (UNDERLINE.matcher(lines.get(i)).matches() && !above.isEmpty()) {
                headings.add(String.join(" ", above));
            }
        }
        return new Document(name, words(String.join("\n", lines)), headings);
    }

    /** Windows of an even number of words, each of which shares its first half with the one before. */
    List<Chunk> chunks(int length) {
        List<Chunk> chunks = new ArrayList<>();
        for (int from = 0, to = 0; to < words.size(); from += length / 2) {
            to = Math.min(words.size(), from + length);
            chunks.add(new Chunk(name + "#" + chunks.size(), name, String.join(" ", words.subList(from, to))));
        }
        return chunks;
    }

    private static List<String> words(String text) {
        return WORD.matcher(text).results().map(MatchResult::group).toList();
    }
}
