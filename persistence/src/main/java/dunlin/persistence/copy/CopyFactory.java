package dunlin.persistence.copy;

import dunlin.diskann.Workers;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.Observer;
import dunlin.persistence.SetSettings;
import dunlin.persistence.Threads;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import java.util.concurrent.ExecutorService;
import java.util.function.Supplier;

/** Makes empty copies of sets, and owns the threads that link and checkpoint all copies. Any thread may call. */
public final class CopyFactory implements AutoCloseable {
    private final ContextFiles files;
    private final MemoryBudget budget;
    private final Checkpoints checkpoints;
    private final Supplier<Observer> observer;
    private final ExecutorService checkpointers = Threads.pool("checkpoint", 2);
    private final ExecutorService linkers;
    private final Workers workers;

    public CopyFactory(ContextFiles files, MemoryBudget budget, Checkpoints checkpoints, Supplier<Observer> observer) {
        this.files = files;
        this.budget = budget;
        this.checkpoints = checkpoints;
        this.observer = observer;
        int cores = Runtime.getRuntime().availableProcessors();
        linkers = Threads.pool("linker", cores);
        workers = new Workers(linkers, cores);
    }

    /** An empty copy, in a new context, of a set that is about to be created. */
    public SetCopy create(SetSettings settings) {
        Namespaces namespaces = namespaces(files.reserve());
        namespaces.loaded();
        try {
            return copyIn(namespaces, settings);
        } catch (NoRoomException e) {
            namespaces.free();
            throw e;
        }
    }

    /** Every copy must have been closed. */
    @Override
    public void close() {
        checkpointers.shutdown();
        linkers.shutdown();
    }

    Namespaces namespaces(Context context) {
        return new Namespaces(context, files.folder(), budget);
    }

    /** A copy of whatever the namespaces hold. */
    SetCopy copyIn(Namespaces namespaces, SetSettings settings) {
        return new SetCopy(namespaces, settings, workers, checkpoints, checkpointers, observer);
    }
}
