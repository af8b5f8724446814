package dunlin.persistence.plugin;

import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.Moves;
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

/** The Pekko journal of migration sagas. A persistence id is a migration's id. */
public final class MoveJournal extends AsyncWriteJournal {
    private final JournalPlugin.Binding binding =
            JournalPlugin.binding(context().system());
    private final Moves moves = new Moves(binding.database());

    @Override
    public Future<Iterable<Optional<Exception>>> doAsyncWriteMessages(Iterable<AtomicWrite> writes) {
        return later(() -> {
            List<Optional<Exception>> rejections = new ArrayList<>();
            for (AtomicWrite write : writes) {
                if (write.size() != 1) {
                    throw new IllegalArgumentException("a saga commits one event at a time");
                }
                PersistentRepr event = write.payload().head();
                moves.append(Long.parseLong(event.persistenceId()), event.sequenceNr(), (Move.Entered) event.payload());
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
        throw new UnsupportedOperationException("events go with their migration's row");
    }

    private CompletableFuture<List<Move.Entered>> events(String id) {
        return CompletableFuture.supplyAsync(() -> moves.events(Long.parseLong(id)), binding.queries());
    }

    private <T> Future<T> later(Supplier<T> work) {
        return FutureConverters.asScala(CompletableFuture.supplyAsync(work, binding.queries()));
    }
}
