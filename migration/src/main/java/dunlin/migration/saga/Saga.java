package dunlin.migration.saga;

import dunlin.actors.call.Refusals;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.SagaEvent;
import dunlin.persistence.jdbc.SagaState;
import dunlin.persistence.plugin.SagaJournal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.apache.pekko.persistence.typed.PersistenceId;
import org.apache.pekko.persistence.typed.RecoveryCompleted;
import org.apache.pekko.persistence.typed.javadsl.CommandHandler;
import org.apache.pekko.persistence.typed.javadsl.Effect;
import org.apache.pekko.persistence.typed.javadsl.EventHandler;
import org.apache.pekko.persistence.typed.javadsl.EventSourcedBehavior;
import org.apache.pekko.persistence.typed.javadsl.SignalHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One migration or job, from step to step. Its state is the step that it has entered. It attempts that step until the step
 * names the next, so a saga that recovers, on any node, only has to attempt it again.
 */
final class Saga extends EventSourcedBehavior<Saga.Command, SagaEvent, SagaEvent> {
    private static final Logger LOG = LoggerFactory.getLogger(Saga.class);
    private static final Duration NEXT_ATTEMPT = Duration.ofMillis(20);
    private static final Duration AFTER_FAILURE = Duration.ofMillis(250);

    private final ActorContext<Command> context;
    private final TimerScheduler<Command> timers;
    private final long id;
    private final Steps steps;
    private final Executor threads;
    private final Runnable onStop;

    sealed interface Command {}

    /** For a saga whose node is no longer the coordinator's. Another node recovers it. */
    record Stop() implements Command {}

    private record Attempt() implements Command {}

    /** How an attempt at a step ended. Without a next step, it is to be made again. */
    private record Attempted(SagaState step, Optional<SagaEvent> next, Duration pause) implements Command {}

    private Saga(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            long id,
            Steps steps,
            Executor threads,
            Runnable onStop) {
        super(
                PersistenceId.ofUniqueId(SagaJournal.persistenceId(steps.log().kind(), id)),
                SupervisorStrategy.restartWithBackoff(NEXT_ATTEMPT, AFTER_FAILURE, 0.2)
                        .withLoggingEnabled(false));
        this.context = context;
        this.timers = timers;
        this.id = id;
        this.steps = steps;
        this.threads = threads;
        this.onStop = onStop;
    }

    static Behavior<Command> create(long id, Steps steps, Executor threads, Runnable onStop) {
        return Behaviors.setup(
                context -> Behaviors.withTimers(timers -> new Saga(context, timers, id, steps, threads, onStop)));
    }

    @Override
    public String journalPluginId() {
        return "dunlin.saga-journal";
    }

    @Override
    public SagaEvent emptyState() {
        return new SagaEvent(SagaState.QUEUED, "");
    }

    @Override
    public CommandHandler<Command, SagaEvent, SagaEvent> commandHandler() {
        return (state, command) -> switch (command) {
            case Stop _ -> Effect().stop();
            case Attempt _ -> onAttempt(state);
            case Attempted attempted -> onAttempted(state, attempted);
        };
    }

    @Override
    public EventHandler<SagaEvent, SagaEvent> eventHandler() {
        return (_, event) -> event;
    }

    @Override
    public SignalHandler<SagaEvent> signalHandler() {
        return newSignalHandlerBuilder()
                .onSignal(RecoveryCompleted.instance(), _ -> context.getSelf().tell(new Attempt()))
                .onSignal(PostStop.instance(), _ -> onStop.run())
                .build();
    }

    private Effect<SagaEvent, SagaEvent> onAttempt(SagaEvent state) {
        if (state.state().isFinal()) {
            return Effect().stop();
        }
        context.pipeToSelf(CompletableFuture.supplyAsync(() -> steps.attempt(id, state), threads), (next, failure) -> {
            if (failure == null) {
                return new Attempted(state.state(), next, NEXT_ATTEMPT);
            }
            LOG.atLevel(Refusals.unwrap(failure) instanceof StorageException ? Level.DEBUG : Level.ERROR)
                    .setCause(failure)
                    .log(
                            "A step of {} {} failed, and will be tried again",
                            steps.log().kind(),
                            id);
            return new Attempted(state.state(), Optional.empty(), AFTER_FAILURE);
        });
        return Effect().none();
    }

    private Effect<SagaEvent, SagaEvent> onAttempted(SagaEvent state, Attempted attempted) {
        if (attempted.step() != state.state()) {
            return Effect().none();
        }
        if (attempted.next().isEmpty()) {
            timers.startSingleTimer(new Attempt(), attempted.pause());
            return Effect().none();
        }
        return Effect().persist(attempted.next().get()).thenRun((SagaEvent entered) -> {
            steps.entered(entered.state());
            context.getSelf().tell(new Attempt());
        });
    }
}
