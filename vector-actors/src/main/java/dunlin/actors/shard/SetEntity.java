package dunlin.actors.shard;

import dunlin.actors.residency.Authority;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.persistence.SetKey;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.store.SetStore;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.persistence.typed.JournalPersistFailed;
import org.apache.pekko.persistence.typed.PersistenceId;
import org.apache.pekko.persistence.typed.javadsl.CommandHandler;
import org.apache.pekko.persistence.typed.javadsl.Effect;
import org.apache.pekko.persistence.typed.javadsl.EffectBuilder;
import org.apache.pekko.persistence.typed.javadsl.EventHandler;
import org.apache.pekko.persistence.typed.javadsl.EventSourcedBehavior;
import org.apache.pekko.persistence.typed.javadsl.Recovery;
import org.apache.pekko.persistence.typed.javadsl.SignalHandler;
import org.jspecify.annotations.Nullable;

/**
 * The one writer of a key. It orders, validates and journals, one batch at a time.
 *
 * <p>The set is not its Pekko state, because the event handler runs before the journal write, and a snapshot would be
 * one heap array. So recovery is disabled, a loader brings the set in, and it is changed only after a commit.
 */
public final class SetEntity extends EventSourcedBehavior<Wire.Summons, Commit, SetEntity.NoState> {
    private final ActorContext<Wire.Summons> context;
    private final Supplier<Optional<BatchCommit>> batches;
    private @Nullable BatchCommit persisting;

    public record NoState() {}

    private SetEntity(ActorContext<Wire.Summons> context, SetKey key, Supplier<Optional<BatchCommit>> batches) {
        super(
                PersistenceId.ofUniqueId(key.id()),
                SupervisorStrategy.restartWithBackoff(Duration.ofMillis(5), Duration.ofMillis(500), 0.2)
                        .withLoggingEnabled(false));
        this.context = context;
        this.batches = batches;
    }

    /** Gives what makes the entity of a key. A summons only says that requests wait for it in the {@link Batcher}. */
    public static Function<SetKey, Behavior<Wire.Summons>> factory(
            SetStore store,
            Batcher batcher,
            Residents residents,
            CopyLoader loader,
            Eviction eviction,
            Reader reader,
            Authority authority,
            CommitListener listener) {
        SetOpener opener = new SetOpener(store, loader, listener);
        return key -> Behaviors.setup(context -> new SetEntity(context, key, () -> {
            Resident resident = residents.find(key);
            List<Request> batch = batcher.take(key, resident == null ? Pace.FULL : resident.copy.pace());
            return batch.isEmpty()
                    ? Optional.empty()
                    : Optional.of(new BatchCommit(
                            residents.claim(key),
                            batch,
                            store,
                            batcher,
                            opener,
                            eviction,
                            reader,
                            authority,
                            listener));
        }));
    }

    @Override
    public NoState emptyState() {
        return new NoState();
    }

    @Override
    public Recovery recovery() {
        return Recovery.disabled();
    }

    @Override
    public CommandHandler<Wire.Summons, Commit, NoState> commandHandler() {
        return (_, _) -> batches.get().map(this::run).orElseGet(() -> Effect().none());
    }

    @Override
    public EventHandler<NoState, Commit> eventHandler() {
        return (state, _) -> state;
    }

    @Override
    public SignalHandler<NoState> signalHandler() {
        return newSignalHandlerBuilder()
                .onSignal(JournalPersistFailed.class, (_, signal) -> onFailure(signal.failure()))
                .onSignal(PreRestart.instance(), _ -> onFailure(new IllegalStateException("restarted")))
                .onSignal(PostStop.instance(), _ -> onFailure(new IllegalStateException("stopped")))
                .build();
    }

    private Effect<Commit, NoState> run(BatchCommit batch) {
        return switch (batch.prepare(lastSequenceNumber(context))) {
            case BatchCommit.Done _ -> Effect().none();
            case BatchCommit.Restart _ -> Effect().stop();
            case BatchCommit.Persist(Commit commit) -> {
                persisting = batch;
                EffectBuilder<Commit, NoState> effect = Effect().persist(commit).thenRun(() -> {
                    persisting = null;
                    batch.committed(lastSequenceNumber(context));
                });
                yield batch.restores() ? effect.thenStop() : effect;
            }
        };
    }

    private void onFailure(Throwable cause) {
        BatchCommit batch = persisting;
        persisting = null;
        if (batch != null) {
            batch.failed(cause);
        }
    }
}
