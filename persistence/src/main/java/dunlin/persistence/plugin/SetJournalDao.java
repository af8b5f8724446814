package dunlin.persistence.plugin;

import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Commit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.Scheduler;
import org.apache.pekko.persistence.AtomicWrite;
import org.apache.pekko.persistence.PersistentRepr;
import org.apache.pekko.persistence.jdbc.config.JournalConfig;
import org.apache.pekko.persistence.jdbc.journal.dao.JournalDao;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.stream.Materializer;
import org.apache.pekko.stream.scaladsl.Source;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.concurrent.ExecutionContext;
import scala.concurrent.duration.FiniteDuration;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;
import scala.runtime.BoxedUnit;
import scala.util.Success;
import scala.util.Try;
import slick.jdbc.JdbcBackend;
import slick.jdbc.JdbcProfile;

/**
 * The data access of Pekko Persistence JDBC for set entities. The plugin's own cannot check a fence inside the insert's
 * transaction, and lets one set's failure fail the others in its batch.
 *
 * <p>Entities run with recovery disabled, and checkpoints prune the journal, so Pekko neither reads nor deletes events.
 */
public final class SetJournalDao implements JournalDao {
    private final JournalPlugin.Binding binding;

    /** The plugin requires these parameters. */
    public SetJournalDao(
            JdbcBackend.JdbcDatabaseDef database,
            JdbcProfile profile,
            JournalConfig config,
            Serialization serialization,
            ExecutionContext context,
            Materializer materializer) {
        binding = JournalPlugin.binding(serialization.system());
    }

    /** An entity persists one event at a time. */
    @Override
    public scala.concurrent.Future<Seq<Try<BoxedUnit>>> asyncWriteMessages(Seq<AtomicWrite> writes) {
        if (writes.size() != 1 || writes.head().size() != 1) {
            throw new IllegalArgumentException("a set commits one event at a time");
        }
        PersistentRepr event = writes.head().payload().head();
        List<Try<BoxedUnit>> success = List.of(new Success<>(BoxedUnit.UNIT));
        return FutureConverters.asScala(binding.journal()
                .append((Commit) event.payload(), event.sequenceNr())
                .thenApply(_ -> CollectionConverters.asScala(success).toSeq()));
    }

    /**
     * Gives 0 where the database fails. The entity checks the number on its first turn, and can then tell its callers
     * what is wrong, whereas a failed recovery would leave them waiting.
     */
    @Override
    public scala.concurrent.Future<Object> highestSequenceNr(String persistenceId, long from) {
        Catalog catalog = new Catalog(binding.database());
        return FutureConverters.asScala(CompletableFuture.<Object>supplyAsync(
                        () -> catalog.find(ShardKey.fromId(persistenceId))
                                .map(Catalog.Entry::head)
                                .orElse(0L),
                        binding.queries())
                .exceptionally(_ -> 0L));
    }

    @Override
    public scala.concurrent.Future<BoxedUnit> delete(String persistenceId, long upTo) {
        throw new UnsupportedOperationException("checkpoints prune the journal");
    }

    @Override
    public Source<Try<Tuple2<PersistentRepr, Object>>, NotUsed> messages(
            String persistenceId, long from, long to, long max) {
        return Source.failed(new UnsupportedOperationException("the loader replays the journal"));
    }

    @Override
    public Source<Try<Tuple2<PersistentRepr, Object>>, NotUsed> messagesWithBatch(
            String persistenceId, long from, long to, int batch, Option<Tuple2<FiniteDuration, Scheduler>> refresh) {
        return messages(persistenceId, from, to, batch);
    }
}
