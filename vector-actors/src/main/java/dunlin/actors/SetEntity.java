package dunlin.actors;

import dunlin.persistence.Pace;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Commit;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.sharding.typed.ShardingMessageExtractor;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.apache.pekko.cluster.sharding.typed.javadsl.Entity;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityTypeKey;
import org.apache.pekko.persistence.typed.JournalPersistFailed;
import org.apache.pekko.persistence.typed.PersistenceId;
import org.apache.pekko.persistence.typed.javadsl.CommandHandler;
import org.apache.pekko.persistence.typed.javadsl.Effect;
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
final class SetEntity extends EventSourcedBehavior<SetEntity.Wake, Commit, SetEntity.NoState> {
    private static final EntityTypeKey<Wake> TYPE = EntityTypeKey.create(Wake.class, "set");

    private final ActorContext<Wake> context;
    private final SetKey key;
    private final Turn.Parts parts;
    private @Nullable Turn persisting;

    /** Requests wait for this key in the {@link Batcher}. */
    record Wake(SetKey key) {}

    record NoState() {}

    private SetEntity(ActorContext<Wake> context, SetKey key, Turn.Parts parts) {
        super(
                PersistenceId.ofUniqueId(key.id()),
                SupervisorStrategy.restartWithBackoff(Duration.ofMillis(5), Duration.ofMillis(500), 0.2)
                        .withLoggingEnabled(false));
        this.context = context;
        this.key = key;
        this.parts = parts;
    }

    /** Starts sharding, and returns what wakes a key's entity. */
    static Consumer<SetKey> init(ActorSystem<?> system, Turn.Parts parts) {
        ActorRef<Wake> region = ClusterSharding.get(system)
                .init(Entity.of(TYPE, entity -> create(SetKey.fromId(entity.getEntityId()), parts))
                        .withEntityProps(DispatcherSelector.fromConfig("dunlin.entity-dispatcher"))
                        .withMessageExtractor(new BySlot()));
        return key -> region.tell(new Wake(key));
    }

    private static Behavior<Wake> create(SetKey key, Turn.Parts parts) {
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
    public CommandHandler<Wake, Commit, NoState> commandHandler() {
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
                yield Effect().persist(commit).thenRun(() -> {
                    persisting = null;
                    turn.committed(lastSequenceNumber(context));
                });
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

    /** A slot is a shard. */
    private static final class BySlot extends ShardingMessageExtractor<Wake, Wake> {
        @Override
        public String entityId(Wake message) {
            return message.key().id();
        }

        @Override
        public String shardId(String entityId) {
            return Integer.toString(SetKey.fromId(entityId).slot());
        }

        @Override
        public Wake unwrapMessage(Wake message) {
            return message;
        }
    }
}
