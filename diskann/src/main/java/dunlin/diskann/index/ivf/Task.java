package dunlin.diskann.index.ivf;

/**
 * A piece of background work. A worker computes its result beside other workers, and changes nothing. The {@link Gardener}
 * then applies that under the writer lock, so the lists have one writer.
 */
sealed interface Task permits Placement, Recentring, Training, Task.Purge {
    /** It may stop early once the steps are halted, since nothing is applied after that. */
    void compute(Workbench bench);

    /** Takes the doomed entries out of a list. That only copies, so there is nothing to compute. */
    record Purge(Cell cell) implements Task {
        @Override
        public void compute(Workbench bench) {}
    }
}
