package dunlin.persistence.copy;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Revision;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Snapshot;
import dunlin.diskann.Vector;
import dunlin.diskann.VectorIndex;
import dunlin.diskann.Workers;
import dunlin.diskann.kernel.KernelWarmUp;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.search.Searcher;
import dunlin.persistence.SetSettings;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageTable;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Runs the code of a load and a search on a scratch set while the node starts, so that the first real ones find it
 * linked and compiled. The set is too small to have a file, and touches neither the database nor the budget.
 */
final class WarmUp {
    private static final int DIMENSIONS = 8;
    private static final int ELEMENTS = 2 * Searcher.SMALL_SET;
    private static final IndexSettings SETTINGS =
            new IndexSettings(DIMENSIONS, Metric.COSINE, Quantization.Q8, IndexKind.GRAPH, IndexSettings.MIN_M, 1);

    private WarmUp() {}

    static void run(Context context, DataFolder folder) {
        KernelWarmUp.run();
        Namespaces namespaces = new Namespaces(context, folder, new MemoryBudget(Long.MAX_VALUE));
        Workers none = new Workers(_ -> {}, 1);
        Random random = new Random(0);
        List<Change> changes = IntStream.range(0, ELEMENTS)
                .<Change>mapToObj(i -> new Change.Put(
                        Bytes.utf8(Integer.toString(i)), vector(random), new Revision(1, 0, 0, Bytes.EMPTY)))
                .toList();
        VectorIndex written = new VectorIndex(SETTINGS, namespaces, none);
        written.reserve(changes);
        written.write(transaction -> transaction.apply(changes));
        written.freeze(() -> {});
        var _ = Manifest.decode(
                1,
                Bytes.wrap(new Manifest(
                                1,
                                new SetSettings(SETTINGS, 0, 0, false, 0),
                                1,
                                OptionalLong.of(0),
                                0,
                                Map.of(Namespace.CODES, PageTable.EMPTY))
                        .encode()));
        for (int i = 0; i < ELEMENTS; i++) {
            var _ = Pages.checksum(
                    namespaces.region(Namespace.CODES).buffer(0, Pages.BYTES).slice());
        }
        VectorIndex loaded = new VectorIndex(SETTINGS, namespaces, none);
        try (Snapshot snapshot = requireNonNull(loaded.snapshot())) {
            for (int i = 0; i < 5; i++) {
                var _ = snapshot.search(vector(random), SearchOptions.top(10).withEffort(10));
            }
        }
        loaded.close(namespaces::free);
    }

    private static Vector vector(Random random) {
        float[] components = new float[DIMENSIONS];
        for (int i = 0; i < DIMENSIONS; i++) {
            components[i] = random.nextFloat();
        }
        return Vector.of(components);
    }
}
