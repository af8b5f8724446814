package dunlin.persistence.copy;

import dunlin.diskann.Workers;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.Observer;
import dunlin.persistence.Pools;
import dunlin.persistence.SetSettings;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.Namespaces;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Makes empty copies of sets, which share the threads that link and checkpoint them. Any thread may call. */
public final class CopyFactory {
    private final ContextFiles files;
    private final MemoryBudget budget;
    private final Checkpoints checkpoints;
    private final Supplier<Observer> observer;
    private final Executor checkpointers;
    private final Workers workers;

    public CopyFactory(
            ContextFiles files,
            MemoryBudget budget,
            Checkpoints checkpoints,
            Supplier<Observer> observer,
            Pools pools) {
        this.files = files;
        this.budget = budget;
        this.checkpoints = checkpoints;
        this.observer = observer;
        checkpointers = pools.atMost(2);
        workers = new Workers(pools.linker(), Pools.CORES);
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

    Namespaces namespaces(Context context) {
        return new Namespaces(context, files.folder(), budget);
    }

    /** A copy of whatever the namespaces hold. */
    SetCopy copyIn(Namespaces namespaces, SetSettings settings) {
        return new SetCopy(namespaces, settings, workers, checkpoints, checkpointers, observer);
    }
}
