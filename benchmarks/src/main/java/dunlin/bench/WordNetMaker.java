package dunlin.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "wordnet",
        showDefaultValues = true,
        description = {
            "Makes the WordNet set: base.npy, queries.npy and elements.jsonl.gz, whose lines describe the rows of base.npy.",
            "Each row is the all-MiniLM-L6-v2 embedding, in float16, of \"word: definition\" for one synset of Princeton"
                    + " University's WordNet 3.0, in a seeded shuffle. It takes some minutes, and uses no network."
        })
final class WordNetMaker implements Callable<Integer> {
    private static final List<String> FILES = List.of("base.npy", "queries.npy", "elements.jsonl.gz");
    private static final long SEED = 1;

    /** The magic, version, length and text of a .npy header, padded as NumPy pads it. */
    private static final int HEADER_BYTES = 128;

    @Parameters(
            paramLabel = "DIR",
            showDefaultValue = Visibility.NEVER,
            description = "Where to write the three files.")
    Path folder = Path.of("");

    @Option(names = "--dictionary", paramLabel = "DIR", description = "The folder with data.noun and its kin.")
    Path dictionary = Path.of("/usr/share/wordnet");

    @Option(names = "--size", paramLabel = "N", description = "Rows of base.npy.")
    int size = 100_000;

    @Option(names = "--query-count", paramLabel = "N", description = "Rows of queries.npy, from other synsets.")
    int queryCount = 1000;

    @Override
    public Integer call() throws IOException {
        List<Synset> synsets = Synset.readAll(dictionary);
        if (synsets.size() < size + queryCount) {
            throw new BenchFailure(
                    dictionary + " has " + synsets.size() + " synsets, fewer than " + (size + queryCount));
        }
        for (String name : FILES) {
            if (Files.exists(folder.resolve(name))) {
                throw new BenchFailure(folder.resolve(name) + " exists; remove it, or choose another folder");
            }
        }
        Collections.shuffle(synsets, new Random(SEED));
        // Or the tokenizer's library would report its use over the network.
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("OPT_OUT_TRACKING", "true");
        EmbeddingModel model = new AllMiniLmL6V2QuantizedEmbeddingModel();
        try (Scratch scratch = new Scratch(folder)) {
            embed(model, synsets.subList(0, size), scratch.path(FILES.get(0)));
            embed(model, synsets.subList(size, size + queryCount), scratch.path(FILES.get(1)));
            describe(synsets.subList(0, size), scratch.path(FILES.get(2)));
            for (String name : FILES) {
                Files.move(scratch.path(name), folder.resolve(name));
            }
        }
        new Report().line("Wrote %,d vectors and %,d queries to %s", size, queryCount, folder);
        return 0;
    }

    private static void embed(EmbeddingModel model, List<Synset> synsets, Path file) throws IOException {
        List<float[]> rows = synsets.parallelStream()
                .map(synset -> model.embed(synset.text()).content().vector())
                .toList();
        int dimensions = rows.getFirst().length;
        String shape = "{'descr': '<f2', 'fortran_order': False, 'shape': (" + rows.size() + ", " + dimensions + "), }";
        String header = "\u0093NUMPY\1\0" + (char) (HEADER_BYTES - 10) + "\0" + shape;
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            out.write((header + " ".repeat(HEADER_BYTES - 1 - header.length()) + "\n").getBytes(ISO_8859_1));
            ByteBuffer halves = ByteBuffer.allocate(dimensions * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            for (float[] row : rows) {
                for (int i = 0; i < dimensions; i++) {
                    halves.putShort(i * Short.BYTES, Float.floatToFloat16(row[i]));
                }
                out.write(halves.array());
            }
        }
    }

    private static void describe(List<Synset> synsets, Path file) throws IOException {
        var json = new ObjectMapper();
        try (OutputStream out = new BufferedOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
            for (Synset synset : synsets) {
                out.write(json.writeValueAsBytes(synset));
                out.write('\n');
            }
        }
    }
}
