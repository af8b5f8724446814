package dunlin.diskann.index.ivf;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.element.FullVectors;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.Storage;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The writer's side of the inverted lists: their blocks in the codes namespace, and their centroids in the adjacency one. */
final class ListStore {
    /** After a centroid's tag, which is the generation of its codebook. */
    private static final int CENTROID = Memory.CACHE_LINE;

    final Shape shape;
    private final Blocks layout;
    private final Pool blocks;
    private final Pool centroids;
    private final Map<Cell, InvertedList> lists = new LinkedHashMap<>();

    /** @param codebooks by their generation */
    ListStore(Shape shape, Storage storage, Epochs epochs, IntFunction<Codebook> codebooks) {
        this.shape = shape;
        layout = new Blocks(shape.codeBytes());
        blocks = new Pool(storage.region(Namespace.CODES), layout.stride(), epochs);
        centroids = new Pool(storage.region(Namespace.ADJACENCY), CENTROID + shape.floats() * Float.BYTES, epochs);
        Map<Integer, List<Integer>> owned =
                blocks.stored().boxed().collect(Collectors.groupingBy(block -> blocks.tag(block) - 1));
        centroids.stored().forEach(slot -> {
            Cell cell = new Cell(codebooks.apply(centroids.tag(slot)));
            cell.slot = slot;
            lists.put(cell, survey(cell, owned.getOrDefault(slot, List.of())));
        });
    }

    Collection<InvertedList> all() {
        return lists.values();
    }

    boolean has(Cell cell) {
        return lists.containsKey(cell);
    }

    InvertedList listOf(Cell cell) {
        return requireNonNull(lists.get(cell));
    }

    Directory directory(List<int[]> waiting, FullVectors vectors) {
        List<InvertedList> now = List.copyOf(lists.values());
        long[] addresses = new long[now.size()];
        Arrays.setAll(addresses, i -> centroids.address(now.get(i).slot()) + CENTROID);
        double[] spreads = now.stream().mapToDouble(InvertedList::spread).toArray();
        return new Directory(shape, now, addresses, spreads, blocks.base(), waiting, vectors);
    }

    /** Makes room for so many entries, however they fall, in the present lists and some more. */
    void ensure(long entries, int moreLists, Growth growth) {
        centroids.ensure((long) lists.size() + moreLists, growth);
        blocks.ensure(blocksFor(entries, moreLists), growth);
    }

    void shrink(long entries, Growth growth) {
        centroids.shrink(lists.size() + 1L, growth);
        blocks.shrink(blocksFor(entries, 1), growth);
    }

    void open(Cell cell, float[] centroid) {
        cell.slot = centroids.take(cell.codebook.generation);
        Memory.putFloats(centroids.address(cell.slot) + CENTROID, centroid);
        lists.put(cell, InvertedList.empty(cell));
    }

    void close(Cell cell) {
        clear(cell);
        lists.remove(cell);
        centroids.free(cell.slot);
    }

    /** Readers go on with the old blocks. */
    void clear(Cell cell) {
        Arrays.stream(listOf(cell).blocks()).forEach(blocks::free);
        lists.put(cell, InvertedList.empty(cell));
    }

    void append(Entry entry) {
        Cell cell = entry.cell();
        InvertedList list = listOf(cell);
        int[] numbers = list.blocks();
        int lane = list.size() % Blocks.ENTRIES;
        if (lane == 0) {
            numbers = Arrays.copyOf(numbers, numbers.length + 1);
            numbers[numbers.length - 1] = blocks.take(cell.slot + 1);
        }
        layout.write(blocks.forWriting(numbers[numbers.length - 1]), lane, entry);
        lists.put(cell, list.plus(numbers, entry.scale()));
    }

    int[] ordinals(InvertedList list) {
        return IntStream.range(0, list.size())
                .map(place -> Blocks.ordinal(blockOf(list, place), place % Blocks.ENTRIES))
                .toArray();
    }

    Entry entry(InvertedList list, int place) {
        return layout.read(blockOf(list, place), place % Blocks.ENTRIES, list.cell());
    }

    private long blocksFor(long entries, int moreLists) {
        return Math.ceilDiv(entries, Blocks.ENTRIES) + lists.size() + moreLists;
    }

    private long blockOf(InvertedList list, int place) {
        return blocks.address(list.blocks()[place / Blocks.ENTRIES]);
    }

    private InvertedList survey(Cell cell, List<Integer> owned) {
        int[] numbers = owned.stream()
                .sorted(Comparator.comparing(
                        block -> Blocks.ordinal(blocks.address(block), Blocks.ENTRIES - 1) == Elements.NONE))
                .mapToInt(block -> block)
                .toArray();
        InvertedList list = InvertedList.empty(cell);
        for (int block : numbers) {
            for (int lane = 0;
                    lane < Blocks.ENTRIES && Blocks.ordinal(blocks.address(block), lane) != Elements.NONE;
                    lane++) {
                list = list.plus(numbers, Blocks.scale(blocks.address(block), lane));
            }
        }
        cell.awaitChanges(list.size());
        return list;
    }
}
