package dunlin.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.SetInfo;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Small sets in every database, with awkward keys and every kind of setting. The kept backup of format 1 holds them. */
final class Oddities {
    static final int EMPTY = 7;
    static final List<Bytes> NAMES = List.of(bytes(""), bytes("\0\u00ff"), bytes("plain"));
    static final List<Bytes> ATTRIBUTES = List.of(bytes("{\"n\": 1}"), bytes("\u00fe not JSON"), Bytes.EMPTY);

    private static final List<String> KEYS = List.of("same", "", "..", "a/b?c=d e+%", "\u00ff\0\n", "{tag}x", "same");
    private static final List<SetOptions> OPTIONS = List.of(
            SetOptions.NONE,
            new SetOptions(Metric.L2, Quantization.NOQUANT, IndexKind.GRAPH, 5, 33, 2),
            new SetOptions(Metric.L2, Quantization.XPREQ8, IndexKind.GRAPH, 0, 0, 0),
            new SetOptions(Metric.IP, Quantization.BIN, IndexKind.GRAPH, 0, 0, 0),
            new SetOptions(Metric.COSINE_NORMALIZED, Quantization.Q8, IndexKind.FLAT, 0, 0, 0));

    private Oddities() {}

    /** All that a backup must keep of a set. */
    record Contents(SetSettings settings, long digest, List<Element> elements) {}

    static SetKey key(int database) {
        return new SetKey(database, bytes(KEYS.get(database % KEYS.size())));
    }

    static SetOptions options(int database) {
        return OPTIONS.get(database % OPTIONS.size());
    }

    static Vector vector(int element) {
        return Vector.of(element, 255, 3 * element * element, 7);
    }

    /** The sets of odd databases are declared, with {@code database % 4} replicas. First elements are at version 2. */
    static void write(LocalNode node) {
        for (int database = 0; database < SetKey.DATABASES; database++) {
            SetKey key = key(database);
            if (database % 2 == 1) {
                node.run(key, new Write.Create(4, options(database), OptionalInt.of(database % 4)));
            }
            if (database != EMPTY) {
                List<Write.NewElement> elements = IntStream.of(0, 1, 2, 0)
                        .mapToObj(i ->
                                new Write.NewElement(NAMES.get(i), vector(i), ATTRIBUTES.get(i), OptionalLong.empty()))
                        .toList();
                node.run(key, new Write.Put(elements, options(database), false));
            }
        }
    }

    /** Every set that a node lists. */
    static Map<SetKey, Contents> read(LocalNode node) {
        Map<SetKey, Contents> sets = new HashMap<>();
        for (int database = 0; database < SetKey.DATABASES; database++) {
            for (Bytes name : LocalNode.result(node.service.keys(database, null, 100))) {
                SetKey key = new SetKey(database, name);
                SetInfo info = node.describe(key);
                sets.put(key, new Contents(info.settings(), info.digest(), node.elements(key)));
            }
        }
        return sets;
    }

    /** Under L2 only an equal vector scores 1, so a query must be projected as the elements were. */
    static void checkProjection(LocalNode node) {
        assertThat(node.search(key(1), vector(2), SearchOptions.top(1))
                        .getFirst()
                        .score())
                .isEqualTo(1);
    }

    private static Bytes bytes(String latin1) {
        return Bytes.wrap(latin1.getBytes(ISO_8859_1));
    }
}
