package dunlin.diskann.index.ivf;

import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Searcher;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Decides what becomes of the lists as a set grows, drifts and shrinks, and applies the results. It belongs to the writer. */
final class Gardener {

    private static final double SPLIT_ABOVE = 1.5;
    private static final double STAYED_TOGETHER = 0.95;
    private static final double MERGE_BELOW = 1.0 / 4;

    /**
     * The entries that may be coded again for each element that comes or goes. It bounds the work where nothing helps.
     */
    private static final int CREDIT_PER_CHANGE = 8;

    /** The codebook is trained again when the set has grown by, or replaced, this many times its size. */
    private static final int GROWTH_PER_TRAINING = 3;

    private final ListStore lists;
    private final Codebooks codebooks;
    private final Backlog backlog;
    private long credit;
    private boolean training;

    /** Where the search for a list in need goes on, so that one that always is cannot starve the others. */
    private int cursor;

    Gardener(ListStore lists, Codebooks codebooks, Backlog backlog) {
        this.lists = lists;
        this.codebooks = codebooks;
        this.backlog = backlog;
    }

    void noteChanges(int count, int setSize) {
        credit = Math.min(
                credit + (long) CREDIT_PER_CHANGE * count, (long) CREDIT_PER_CHANGE * (setSize + Searcher.SMALL_SET));
    }

    /** The next task, which claims its list. */
    Optional<Task> plan(Elements elements, List<InvertedList> all) {
        int generation = codebooks.generation();
        if (!training
                && codebooks.trainingDue <= 0
                && elements.size() > Searcher.SMALL_SET
                && all.stream()
                        .allMatch(list -> list.cell().codebook.generation == generation && !list.cell().claimed)) {
            training = true;
            return Optional.of(new Training(elements, generation + 1));
        }
        boolean awaitsTraining = training || (codebooks.trainingDue <= 0 && elements.size() > Searcher.SMALL_SET);
        int usual = lists.shape.usualSize(elements.size());
        for (int i = 0; i < all.size(); i++) {
            cursor = cursor + 1 < all.size() ? cursor + 1 : 0;
            InvertedList list = all.get(cursor);
            Cell cell = list.cell();
            if (cell.claimed) {
                continue;
            }
            int parts = list.size() > Math.max(SPLIT_ABOVE * usual, cell.indivisibleUpTo)
                    ? 2
                    : list.size() < MERGE_BELOW * usual && all.size() > 1 ? 0 : 1;
            boolean inNeed = (parts != 1 || cell.patience < 0) && credit > 0 && !awaitsTraining;
            // The dead would count towards the centroid, so a sweep goes first.
            if (cell.unswept) {
                cell.claimed = true;
                return Optional.of(new Task.Purge(cell));
            } else if (inNeed || cell.codebook.generation != generation) {
                cell.claimed = true;
                credit -= inNeed ? list.size() + 1 : 0;
                return Optional.of(new Recentring(cell, lists.ordinals(list), parts, codebooks.get(generation)));
            }
        }
        return Optional.empty();
    }

    /** The room for it has been made. */
    void apply(Task task, Elements elements) {
        switch (task) {
            case Training trained -> adopt(trained.result(), elements);
            case Placement placement -> {
                backlog.finish(placement);
                store(placement.entries);
            }
            case Recentring recentring -> replace(recentring);
            case Task.Purge(Cell cell) -> purge(cell);
        }
    }

    private void adopt(Codebook book, Elements elements) {
        training = false;
        codebooks.add(book);
        codebooks.trainingDue = (long) GROWTH_PER_TRAINING * elements.size();
        if (lists.all().isEmpty()) {
            float[] centroid = new float[book.shape.floats()];
            for (int i = 0; i < book.anchor.length; i++) {
                centroid[i] = (float) book.anchor[i];
            }
            lists.open(new Cell(book), centroid);
            backlog.add(BitSet.valueOf(elements.live()).stream().toArray());
        }
    }

    private void replace(Recentring done) {
        Cell cell = done.cell;
        cell.claimed = false;
        if (done.successors.isEmpty() && lists.all().size() == 1) {
            return;
        }
        int[] ordinals = lists.ordinals(lists.listOf(cell));
        lists.close(cell);
        done.successors.forEach(lists::open);
        store(done.entries);
        for (Cell successor : done.successors.keySet()) {
            int size = lists.listOf(successor).size();
            successor.awaitChanges(size);
            successor.indivisibleUpTo =
                    done.successors.size() > 1 && size > STAYED_TOGETHER * done.entries.size() ? size + size / 2 : 0;
        }
        backlog.add(Arrays.copyOfRange(ordinals, done.entries.size(), ordinals.length));
    }

    /** An entry for a list that has been replaced meanwhile must be placed again. */
    private void store(List<Entry> entries) {
        OrdinalList homeless = new OrdinalList();
        for (Entry entry : entries) {
            if (!lists.has(entry.cell())) {
                homeless.add(entry.ordinal());
            } else if (!backlog.isDoomed(entry.ordinal())) {
                lists.append(entry);
                entry.cell().patience--;
            }
        }
        backlog.add(homeless.toArray());
    }

    private void purge(Cell cell) {
        InvertedList list = lists.listOf(cell);
        int[] ordinals = lists.ordinals(list);
        int[] kept = IntStream.range(0, ordinals.length)
                .filter(place -> !backlog.isDoomed(ordinals[place]))
                .toArray();
        if (kept.length < ordinals.length) {
            lists.clear(cell);
            Arrays.stream(kept).forEach(place -> lists.append(lists.entry(list, place)));
            cell.patience -= ordinals.length - kept.length;
        }
        cell.claimed = false;
        cell.unswept = false;
    }
}
