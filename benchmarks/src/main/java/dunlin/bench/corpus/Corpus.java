package dunlin.bench.corpus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Report;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** Texts to store and texts to search for, which all-MiniLM-L6-v2 turns into a data set. */
record Corpus(List<? extends Text> elements, List<String> queries) {
    private static final List<String> FILES = List.of("base.npy", "queries.npy", "elements.jsonl.gz");

    /** The magic, version, length and text of a .npy header, padded as NumPy pads it. */
    private static final int HEADER_BYTES = 128;

    /** A record whose components become a line of {@code elements.jsonl.gz}. */
    interface Text {
        String text();
    }

    void embedInto(Path folder) throws IOException {
        for (String name : FILES) {
            if (Files.exists(folder.resolve(name))) {
                throw new BenchFailure(folder.resolve(name) + " exists; remove it, or choose another folder");
            }
        }
        Embedder model = new Embedder();
        try (Scratch scratch = new Scratch(folder)) {
            embed(model, elements.stream().map(Text::text).toList(), scratch.path(FILES.get(0)));
            embed(model, queries, scratch.path(FILES.get(1)));
            describe(scratch.path(FILES.get(2)));
            for (String name : FILES) {
                Files.move(scratch.path(name), folder.resolve(name));
            }
        }
        new Report().line("Wrote %,d vectors and %,d queries to %s", elements.size(), queries.size(), folder);
    }

    private static void embed(Embedder model, List<String> texts, Path file) throws IOException {
        List<float[]> rows = model.embed(texts);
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

    private void describe(Path file) throws IOException {
        var json = new ObjectMapper();
        try (OutputStream out = new BufferedOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
            for (Text element : elements) {
                out.write(json.writeValueAsBytes(element));
                out.write('\n');
            }
        }
    }
}
