package dunlin.actors;

import dunlin.persistence.SetKey;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.jdbc.Commit;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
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
final class SetEntity extends EventSourcedBehavior<Wire.Summons, Commit, SetEntity.NoState> {
    private final ActorContext<Wire.Summons> context;
    private final SetKey key;
    private final Turn.Parts parts;
    private @Nullable Turn persisting;

    record NoState() {}

    private SetEntity(ActorContext<Wire.Summons> context, SetKey key, Turn.Parts parts) {
        super(
                PersistenceId.ofUniqueId(key.id()),
                SupervisorStrategy.restartWithBackoff(Duration.ofMillis(5), Duration.ofMillis(500), 0.2)
                        .withLoggingEnabled(false));
        this.context = context;
        this.key = key;
        this.parts = parts;
    }

    /** A summons only says that requests wait for this key in the {@link Batcher}. */
    static Behavior<Wire.Summons> create(SetKey key, Turn.Parts parts) {
        return Behaviors.setup(context -> new SetEntity(context, key, parts));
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
        return (_, _) -> onWake();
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

    private Effect<Commit, NoState> onWake() {
        Resident resident = parts.residents().find(key);
        List<Request> batch = parts.batcher().take(key, resident == null ? Pace.FULL : resident.copy.pace());
        if (batch.isEmpty()) {
            return Effect().none();
        }
        Turn turn = new Turn(parts, key, batch);
        return switch (turn.prepare(lastSequenceNumber(context))) {
            case Turn.Done _ -> Effect().none();
            case Turn.Restart _ -> Effect().stop();
            case Turn.Persist(Commit commit) -> {
                persisting = turn;
                EffectBuilder<Commit, NoState> effect = Effect().persist(commit).thenRun(() -> {
                    persisting = null;
                    turn.committed(lastSequenceNumber(context));
                });
                yield turn.restores() ? effect.thenStop() : effect;
            }
        };
    }

    private void onFailure(Throwable cause) {
        Turn turn = persisting;
        persisting = null;
        if (turn != null) {
            turn.failed(cause);
        }
    }
}
