package dunlin.storage;

import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Language;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.diskann.Vector;
import dunlin.diskann.attributes.FieldPath;
import dunlin.persistence.SetKey;
import dunlin.service.Lifetime;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * The sets of each {@code format-N.zip}, and the program that made them. An archive stands for the data that users have, so
 * it must never be made again, and what is described here must not change: a new format gets an archive of its own.
 */
final class FormatSamples {
    static final int SIZE = 200;
    static final int DIMENSIONS = 12;

    /** The elements from here on were removed again. */
    static final int KEPT = 190;

    /** How a set is stored. */
    enum History {
        CHECKPOINT,
        CHECKPOINT_AND_EVENTS,
        JOURNAL
    }

    /** One set of the archive. */
    record Sample(
            int database,
            String name,
            History history,
            Metric metric,
            Quantization quantization,
            IndexKind kind,
            int reduce) {
        SetKey key() {
            return new SetKey(database, Bytes.utf8(name));
        }

        /** {@link Random}'s algorithm is part of its specification. */
        Vector vector(int element) {
            Random random = new Random(name.hashCode() * 1_000_003L * (element + 1));
            float[] components = new float[DIMENSIONS];
            for (int i = 0; i < DIMENSIONS; i++) {
                components[i] = random.nextInt(256) - (quantization == Quantization.XPREQ8 ? 0 : 100);
            }
            return Vector.of(components);
        }

        void put(LocalNode node, int from, int to) {
            List<Write.NewElement> elements = IntStream.range(from, to)
                    .mapToObj(i -> new Write.NewElement(element(i), vector(i), attributes(i), OptionalLong.empty()))
                    .toList();
            node.run(key(), new Write.Put(elements, new SetOptions(metric, quantization, kind, 8, 50, reduce), false));
        }
    }

    static final List<Sample> SAMPLES = List.of(
            new Sample(0, "q8", History.CHECKPOINT_AND_EVENTS, Metric.COSINE, Quantization.Q8, IndexKind.GRAPH, 0),
            new Sample(0, "noquant", History.CHECKPOINT, Metric.IP, Quantization.NOQUANT, IndexKind.GRAPH, 0),
            new Sample(0, "bin", History.CHECKPOINT, Metric.COSINE_NORMALIZED, Quantization.BIN, IndexKind.GRAPH, 0),
            new Sample(0, "xpreq8", History.CHECKPOINT, Metric.L2, Quantization.XPREQ8, IndexKind.GRAPH, 0),
            new Sample(0, "reduce", History.CHECKPOINT, Metric.L2, Quantization.Q8, IndexKind.GRAPH, 7),
            new Sample(0, "flat", History.CHECKPOINT, Metric.COSINE, Quantization.Q8, IndexKind.FLAT, 0),
            new Sample(15, "journal", History.JOURNAL, Metric.COSINE, Quantization.Q8, IndexKind.GRAPH, 0));

    /** From format 2: in three partitions. It expires at the latest time, as do its last element and, long ago, its first. */
    static final Sample SPLIT =
            new Sample(1, "split", History.CHECKPOINT_AND_EVENTS, Metric.L2, Quantization.Q8, IndexKind.GRAPH, 0);

    /** From format 3: the texts of {@link #text}, in English. */
    static final Sample TEXTS =
            new Sample(2, "texts", History.CHECKPOINT_AND_EVENTS, Metric.L2, Quantization.Q8, IndexKind.GRAPH, 0);

    private FormatSamples() {}

    /** Each has a word of its own, and all have one that is stemmed. */
    static Bytes text(int element) {
        return Bytes.utf8("{\"body\":\"The word" + element + " wading".repeat(1 + element % 3) + "\"}");
    }

    static Bytes element(int number) {
        return Bytes.utf8(Ledger.name(number));
    }

    static Bytes attributes(int element) {
        return element % 3 == 0 ? Bytes.EMPTY : Bytes.utf8("{\"n\":" + element + "}");
    }

    /** Takes an empty folder to work in, and the archive to write. */
    public static void main(String[] arguments) throws IOException {
        Path data = Path.of(arguments[0], "data");
        Path database = Path.of(arguments[0], "copy.db");
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            for (Sample sample : SAMPLES) {
                if (sample.history != History.JOURNAL) {
                    // Twice, since a set with less history than that gets no checkpoint.
                    sample.put(node, 0, SIZE);
                    sample.put(node, 0, SIZE);
                    node.awaitLinked(sample.key());
                }
                if (sample.history == History.CHECKPOINT) {
                    removeLast(node, sample);
                }
            }
            writeSplit(node);
            writeTexts(node, 0, SIZE);
            writeTexts(node, 0, SIZE);
            writeTexts(node, 0, 20);
        }
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE);
                var zip = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[1])))) {
            for (Sample sample : SAMPLES) {
                if (sample.history != History.CHECKPOINT) {
                    sample.put(node, sample.history == History.JOURNAL ? 0 : SIZE - 20, SIZE);
                    removeLast(node, sample);
                }
            }
            expire(node, 0, 1);
            writeTexts(node, 10, 30);
            removeLast(node, TEXTS);
            // Taken while the node runs, because a stop would checkpoint the later events.
            new Tables("jdbc:sqlite:" + data.resolve("dunlin.db")).execute("VACUUM INTO ?", database.toString());
            add(zip, "dunlin.db", database);
            add(zip, "folder.properties", data.resolve("folder.properties"));
            try (Stream<Path> files = Files.list(data.resolve("namespaces"))) {
                for (Path file : files.sorted().toList()) {
                    add(zip, "namespaces/" + file.getFileName(), file);
                }
            }
        }
    }

    private static void writeSplit(LocalNode node) {
        SetOptions options = new SetOptions(SPLIT.metric, null, null, 8, 50, 0, 3);
        node.run(
                SPLIT.key(),
                new Write.Create(DIMENSIONS, options, OptionalInt.empty(), Lifetime.until(Lifetime.LATEST)));
        for (int pass = 0; pass < 6; pass++) {
            SPLIT.put(node, 0, SIZE);
        }
        expire(node, SIZE - 1, Lifetime.LATEST);
        node.awaitLinked(SPLIT.key());
    }

    static void writeTexts(LocalNode node, int from, int to) {
        var text = new TextSettings(List.of(new FieldPath(List.of("body"))), Language.ENGLISH);
        List<Write.NewElement> elements = IntStream.range(from, to)
                .mapToObj(i -> new Write.NewElement(element(i), TEXTS.vector(from + i), text(i), OptionalLong.empty()))
                .toList();
        node.run(
                TEXTS.key(),
                new Write.Put(elements, new SetOptions(TEXTS.metric, null, null, 8, 50, 0, 0, text), false));
    }

    private static void expire(LocalNode node, int element, long time) {
        node.run(
                SPLIT.key(),
                new Write.SetAttributes(element(element), null, OptionalLong.empty(), Lifetime.until(time)));
    }

    private static void removeLast(LocalNode node, Sample sample) {
        node.run(
                sample.key(),
                new Write.Remove(
                        IntStream.range(KEPT, SIZE)
                                .mapToObj(FormatSamples::element)
                                .toList(),
                        OptionalLong.empty()));
    }

    static void add(ZipOutputStream zip, String name, Path file) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        Files.copy(file, zip);
    }
}
