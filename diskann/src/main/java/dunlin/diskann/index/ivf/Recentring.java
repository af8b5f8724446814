package dunlin.diskann.index.ivf;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Replaces a list by two, one or none, which splits it, moves it or merges it away. Each of its elements goes to the closest of
 * the new lists and their neighbours, so this is also a local round of k-means.
 */
final class Recentring implements Task {
    private static final int SAMPLE = 256;
    private static final int NEIGHBOURS = 48;

    final Cell cell;

    /** The first of the list's ordinals. Any later one has come since. */
    final int[] ordinals;

    final Map<Cell, float[]> successors = new LinkedHashMap<>();
    final List<Entry> entries = new ArrayList<>();
    private final int parts;
    private final Codebook codebook;

    Recentring(Cell cell, int[] ordinals, int parts, Codebook codebook) {
        this.cell = cell;
        this.ordinals = ordinals;
        this.parts = parts;
        this.codebook = codebook;
    }

    @Override
    public void compute(Workbench bench) {
        Map<Cell, float[]> targets = new LinkedHashMap<>();
        boolean running = bench.with(directory -> {
            int count = Math.min(SAMPLE, ordinals.length);
            List<float[]> sample = IntStream.range(0, count)
                    .mapToObj(i -> directory.point(ordinals[(int) ((long) i * ordinals.length / count)]))
                    .toList();
            Centroids.of(sample, parts).forEach(centroid -> successors.put(new Cell(codebook), centroid));
            targets.putAll(successors);
            addNeighbours(directory, bench.points(), targets);
        });
        if (!running || targets.isEmpty()) {
            return;
        }
        List<Cell> cells = List.copyOf(targets.keySet());
        List<float[]> centroids = List.copyOf(targets.values());
        Map<Integer, Encoder> encoders = new HashMap<>();
        Points kept = new Points();
        long[] addresses = kept.load(centroids);
        try {
            for (int from = 0; from < ordinals.length && running; from += Workbench.BATCH) {
                int[] batch = Arrays.copyOfRange(ordinals, from, Math.min(ordinals.length, from + Workbench.BATCH));
                running = bench.with(directory -> {
                    List<float[]> points =
                            Arrays.stream(batch).mapToObj(directory::point).toList();
                    int[] closest = bench.points().closest(points, addresses);
                    for (int i = 0; i < batch.length; i++) {
                        Encoder encoder = encoders.computeIfAbsent(
                                closest[i], target -> new Encoder(cells.get(target), centroids.get(target)));
                        entries.add(encoder.encode(batch[i], points.get(i)));
                    }
                });
            }
        } finally {
            Reference.reachabilityFence(kept);
        }
    }

    private void addNeighbours(Directory directory, Points points, Map<Cell, float[]> targets) {
        int own = directory.lists.stream().map(InvertedList::cell).toList().indexOf(cell);
        long centroid = points.load(List.of(directory.centroid(own)))[0];
        LowestFirst order = new LowestFirst();
        order.reset(points.measure(centroid, directory.centroids), directory.lists.size());
        while (order.hasNext() && targets.size() < NEIGHBOURS) {
            int other = order.next();
            if (other != own) {
                targets.put(directory.lists.get(other).cell(), directory.centroid(other));
            }
        }
    }
}
