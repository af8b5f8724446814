package dunlin.bench.corpus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One meaning in WordNet 3.0, with the fields of a line of {@code elements.jsonl.gz}. */
record Synset(String id, String pos, int topic, String word, String text) implements Corpus.Text {
    private static final List<String> PARTS_OF_SPEECH = List.of("noun", "verb", "adj", "adv");

    /** Offset, lexicographer file, type, first word without its marker, and the gloss up to its first semicolon. */
    private static final Pattern LINE =
            Pattern.compile("(\\d{8}) (\\d\\d) ([nvasr]) \\w\\w (\\S+?)(?:\\(\\w+\\))? [^|]*\\| (.*?)(?:;.*)?\\s*");

    static List<Synset> readAll(Path dictionary) throws IOException {
        List<Synset> synsets = new ArrayList<>();
        for (String pos : PARTS_OF_SPEECH) {
            Path file = dictionary.resolve("data." + pos);
            if (!Files.isRegularFile(file)) {
                throw new BenchFailure(file + ": no such file; install wordnet-base, or give --dictionary");
            }
            List<String> lines = Files.readAllLines(file, ISO_8859_1);
            for (int number = 1; number <= lines.size(); number++) {
                String line = lines.get(number - 1);
                // The licence at the top is indented.
                if (!line.isBlank() && !line.startsWith(" ")) {
                    synsets.add(parse(line, pos, file + ":" + number));
                }
            }
        }
        return synsets;
    }

    private static Synset parse(String line, String pos, String place) {
        Matcher fields = LINE.matcher(line);
        if (!fields.matches()) {
            throw new BenchFailure(place + ": not a synset of WordNet 3.0");
        }
        String word = fields.group(4).replace('_', ' ');
        return new Synset(
                String.join(".", fields.group(4), fields.group(3).replace('s', 'a'), fields.group(1)),
                pos,
                Integer.parseInt(fields.group(2)),
                word,
                word + ": " + fields.group(5).strip());
    }
}
