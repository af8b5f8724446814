package dunlin.persistence.plugin;

import dunlin.persistence.jdbc.SagaEvent;
import dunlin.persistence.jdbc.SagaLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.persistence.AtomicWrite;
import org.apache.pekko.persistence.PersistentRepr;
import org.apache.pekko.persistence.PersistentRepr$;
import org.apache.pekko.persistence.journal.japi.AsyncWriteJournal;
import scala.concurrent.Future;
import scala.jdk.javaapi.FutureConverters;

/** The Pekko journal of the sagas of migrations and jobs. */
public final class SagaJournal extends AsyncWriteJournal {
    private final JournalPlugin.Binding binding =
            JournalPlugin.binding(context().system());

    public static String persistenceId(SagaLog.Kind kind, long id) {
        return kind.name() + ":" + id;
    }

    @Override
    public Future<Iterable<Optional<Exception>>> doAsyncWriteMessages(Iterable<AtomicWrite> writes) {
        return later(() -> {
            List<Optional<Exception>> rejections = new ArrayList<>();
            for (AtomicWrite write : writes) {
                if (write.size() != 1) {
                    throw new IllegalArgumentException("a saga commits one event at a time");
                }
                PersistentRepr event = write.payload().head();
                logOf(event.persistenceId())
                        .append(idOf(event.persistenceId()), event.sequenceNr(), (SagaEvent) event.payload());
                rejections.add(Optional.empty());
            }
            return rejections;
        });
    }

    @Override
    public Future<Void> doAsyncReplayMessages(
            String id, long from, long to, long max, Consumer<PersistentRepr> replay) {
        return FutureConverters.asScala(events(id)
                .thenAccept(events -> LongStream.rangeClosed(from, Math.min(to, events.size()))
                        .limit(max)
                        .forEach(seq -> replay.accept(PersistentRepr$.MODULE$.apply(
                                events.get((int) seq - 1), seq, id, "", false, ActorRef.noSender(), "")))));
    }

    @Override
    public Future<Long> doAsyncReadHighestSequenceNr(String id, long from) {
        return FutureConverters.asScala(events(id).thenApply(events -> (long) events.size()));
    }

    @Override
    public Future<Void> doAsyncDeleteMessagesTo(String id, long upTo) {
        throw new UnsupportedOperationException("events go with their saga's row");
    }

    private CompletableFuture<List<SagaEvent>> events(String id) {
        return CompletableFuture.supplyAsync(() -> logOf(id).events(idOf(id)), binding.queries());
    }

    private SagaLog logOf(String persistenceId) {
        return new SagaLog(
                binding.database(), SagaLog.Kind.valueOf(persistenceId.substring(0, persistenceId.indexOf(':'))));
    }

    private static long idOf(String persistenceId) {
        return Long.parseLong(persistenceId.substring(persistenceId.indexOf(':') + 1));
    }

    private <T> Future<T> later(Supplier<T> work) {
        return FutureConverters.asScala(CompletableFuture.supplyAsync(work, binding.queries()));
    }
}
