package dunlin.diskann.index;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Growth;
import java.util.List;

/** All the indexes of one set, as one. */
public record Indexes(List<Index> all) implements Index {
    @Override
    public void reserve(List<Change> changes, int ordinals, Growth growth) {
        all.forEach(index -> index.reserve(changes, ordinals, growth));
    }

    @Override
    public void moved() {
        all.forEach(Index::moved);
    }

    @Override
    public void add(int ordinal, Change.Put put) {
        all.forEach(index -> index.add(ordinal, put));
    }

    @Override
    public void revise(int ordinal, Bytes attributes, Elements elements) {
        all.forEach(index -> index.revise(ordinal, attributes, elements));
    }

    @Override
    public void remove(int ordinal, Elements elements) {
        all.forEach(index -> index.remove(ordinal, elements));
    }

    @Override
    public void changed(int[] added, Elements elements) {
        all.forEach(index -> index.changed(added, elements));
    }

    @Override
    public void tidy() {
        all.forEach(Index::tidy);
    }

    @Override
    public void save() {
        all.forEach(Index::save);
    }

    @Override
    public void releaseSoon() {
        all.forEach(Index::releaseSoon);
    }

    @Override
    public void shrink(Growth growth) {
        all.forEach(index -> index.shrink(growth));
    }

    @Override
    public boolean hasSteps() {
        return all.stream().anyMatch(Index::hasSteps);
    }

    @Override
    public boolean step() {
        boolean tidyDue = false;
        for (Index index : all) {
            tidyDue |= index.step();
        }
        return tidyDue;
    }

    @Override
    public int pending() {
        return all.stream().mapToInt(Index::pending).max().orElse(0);
    }

    @Override
    public int unrepaired() {
        return all.stream().mapToInt(Index::unrepaired).max().orElse(0);
    }

    @Override
    public boolean isSettled() {
        return all.stream().allMatch(Index::isSettled);
    }
}
