package dunlin.bench.corpus;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "embed",
        showDefaultValues = true,
        description = {
            "Embeds the texts of a folder, or a query, with all-MiniLM-L6-v2. It uses no network.",
            "For a folder, it prints a JSON line for each chunk of each .txt, .md and .rst file, as import reads them. For a query, it prints the vector."
        })
public final class EmbedCommand implements Callable<Integer> {
    private static final ObjectMapper JSON = new ObjectMapper();

    @ArgGroup(multiplicity = "1")
    Input input = new Input();

    @Option(names = "--words", paramLabel = "N", description = "The most words in a chunk.")
    int words = 100;

    static final class Input {
        @Parameters(paramLabel = "DIR", description = "The folder of texts, in UTF-8.")
        @Nullable
        Path folder;

        @Option(names = "--query", paramLabel = "TEXT", description = "A query to embed.")
        @Nullable
        String query;
    }

    private record Row(String id, String source, String text, List<Float> vector) {}

    @Override
    public Integer call() throws IOException {
        Path folder = input.folder;
        if (folder == null) {
            if (requireNonNull(input.query).isBlank()) {
                throw new BenchFailure("the query has no words");
            }
            print(new Embedder().embed(List.of(input.query)).getFirst());
            return 0;
        }
        List<Path> files = textsIn(folder);
        Embedder embedder = new Embedder();
        for (Path file : files) {
            String source = folder.relativize(file).toString();
            List<String> chunks = chunksOf(file);
            List<float[]> vectors = embedder.embed(chunks);
            for (int i = 0; i < chunks.size(); i++) {
                float[] vector = vectors.get(i);
                print(new Row(
                        source + "#" + i,
                        source,
                        chunks.get(i),
                        IntStream.range(0, vector.length)
                                .mapToObj(at -> vector[at])
                                .toList()));
            }
        }
        return 0;
    }

    private static List<Path> textsIn(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new BenchFailure(folder + " is not a folder");
        }
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> files = all.filter(
                            file -> Files.isRegularFile(file) && file.toString().matches("(?is).*\\.(txt|md|rst)"))
                    .sorted()
                    .toList();
            if (files.isEmpty()) {
                throw new BenchFailure(folder + " has no .txt, .md or .rst file");
            }
            return files;
        }
    }

    private List<String> chunksOf(Path file) throws IOException {
        try {
            return Pattern.compile("[\\s\\p{Cntrl}\\uFEFF]+", Pattern.UNICODE_CHARACTER_CLASS)
                    .splitAsStream(Files.readString(file))
                    .filter(word -> !word.isEmpty())
                    .gather(Gatherers.windowFixed(words))
                    .map(chunk -> String.join(" ", chunk))
                    .toList();
        } catch (CharacterCodingException e) {
            throw new BenchFailure(file + " is not UTF-8", e);
        }
    }

    private static void print(Object value) throws IOException {
        System.out.writeBytes(JSON.writeValueAsBytes(value));
        System.out.println();
    }
}
