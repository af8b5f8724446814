package dunlin.actors.shard;

import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Commit;
import dunlin.wire.proto.Wire;
import java.time.Duration;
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
 * The one writer of a shard. It orders, validates and journals, one batch at a time.
 *
 * <p>The set is not its Pekko state, because the event handler runs before the journal write, and a snapshot would be
 * one heap array. So recovery is disabled, a loader brings the set in, and it is changed only after a commit.
 */
public final class SetEntity extends EventSourcedBehavior<Wire.Summons, Commit, SetEntity.NoState> {
    private final ActorContext<Wire.Summons> context;
    private final ShardKey key;
    private final Committer committer;
    private @Nullable Batch persisting;

    public record NoState() {}

    private SetEntity(ActorContext<Wire.Summons> context, ShardKey key, Committer committer) {
        super(
                PersistenceId.ofUniqueId(key.id()),
                SupervisorStrategy.restartWithBackoff(Duration.ofMillis(5), Duration.ofMillis(500), 0.2)
                        .withLoggingEnabled(false));
        this.context = context;
        this.key = key;
        this.committer = committer;
    }

    /** A summons only says that requests wait for it in the {@link Inbox}. */
    public static Behavior<Wire.Summons> create(ShardKey key, Committer committer) {
        return Behaviors.setup(context -> new SetEntity(context, key, committer));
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
        return (_, _) -> onSummons();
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

    private Effect<Commit, NoState> onSummons() {
        return switch (committer.prepare(key, lastSequenceNumber(context))) {
            case Committer.Done(boolean restart) ->
                restart ? Effect().stop() : Effect().none();
            case Committer.Persist next -> {
                persisting = next.batch();
                EffectBuilder<Commit, NoState> effect = Effect()
                        .persist(next.commit())
                        .thenRun(() -> {
                            persisting = null;
                            committer.committed(next, lastSequenceNumber(context));
                        });
                // A restored set brings a journal of its own, so the entity must start again.
                yield next.plan().restored != null ? effect.thenStop() : effect;
            }
        };
    }

    private void onFailure(Throwable cause) {
        Batch batch = persisting;
        persisting = null;
        if (batch != null) {
            committer.failed(batch, cause);
        }
    }
}
