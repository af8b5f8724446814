package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.Context;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.jdbc.Receipts;
import dunlin.persistence.jdbc.Roster;
import dunlin.service.SetOptions;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the database refuses by itself, whatever a node believes. */
class FenceTest extends StorageSuite {
    private static final SetKey KEY = new SetKey(0, Bytes.utf8("set"));

    /** A node that is only its connections. */
    private record Writer(Database database, ClusterTables cluster, Journal journal, Pools pools)
            implements AutoCloseable {
        static Writer open(String url) {
            Database database = Database.open(url);
            Pools pools = new Pools();
            Journal journal = new Journal(database, new Contexts(database, "folder"), pools);
            return new Writer(database, new ClusterTables(database, Runnable::run), journal, pools);
        }

        Roster.Identity identity() {
            return new Roster.Identity(database.node(), 0, "n" + database.node(), "", List.of(), "", "", "1");
        }

        boolean claim() {
            return cluster.slots().claim(List.of(KEY.slot()), database.node()).contains(KEY.slot());
        }

        long beat(long settled) {
            return cluster.roster().beat(database.node(), new Roster.Load(0, 0, 0, 0), settled);
        }

        /** Tells whether event number seq of the first set was committed. */
        boolean commit(long seq, Receipts.Ticket... tickets) {
            var receipts = Stream.of(tickets)
                    .map(ticket -> new Receipts.Receipt(ticket, Bytes.utf8("results")))
                    .toList();
            Commit commit = new Commit(
                    new ShardKey.Named(KEY),
                    seq == 1 ? Commit.NO_SET : 1,
                    null,
                    new Commit.Append(
                            new byte[1],
                            seq == 1 ? SetRules.newSettings(1, SetOptions.NONE, true) : null,
                            seq == 1 ? new Context(8) : null,
                            null),
                    Commit.Conditions.NONE,
                    receipts);
            return journal.append(commit, seq)
                    .handle((_, failure) -> {
                        if (failure != null) {
                            assertThat(failure)
                                    .cause()
                                    .isInstanceOfSatisfying(
                                            StorageException.class,
                                            e -> assertThat(e.kind()).isEqualTo(StorageException.Kind.FENCED));
                        }
                        return failure == null;
                    })
                    .join();
        }

        @Override
        public void close() {
            journal.close();
            database.close();
            pools.close();
        }
    }

    @Test
    void onlyTheOwnerOfASlotCommitsAndOnlyOneSideOfASplitWins() {
        try (Writer old = Writer.open(tables.url());
                Writer next = Writer.open(tables.url())) {
            Roster roster = next.cluster.roster();
            assertThat(old.claim()).as("without a row").isFalse();
            assertThat(old.cluster.roster().found(old.identity())).isTrue();
            assertThat(roster.found(next.identity())).isFalse();
            assertThat(roster.join(next.identity(), old.database.node())).isTrue();
            assertThat(old.commit(1)).isFalse();
            assertThat(old.claim() && old.commit(1)).isTrue();
            assertThat(next.claim() || next.commit(2)).isFalse();

            Supplier<Roster.Entry> row = () -> roster.read().stream()
                    .filter(entry -> entry.node().equals(old.identity()))
                    .findFirst()
                    .orElseThrow();
            Roster.Entry beforeItsBeat = row.get();
            assertThat(old.beat(0)).isOne();
            assertThat(roster.expel(beforeItsBeat)).isFalse();
            assertThat(roster.depose(next.database.node(), List.of(old.database.node())))
                    .isTrue();
            assertThat(old.cluster.roster().depose(old.database.node(), List.of(next.database.node())))
                    .isFalse();
            assertThat(old.beat(0)).isZero();
            assertThat(next.claim()).as("while its lease may last").isFalse();

            assertThat(roster.expel(row.get())).isTrue();
            assertThat(old.commit(2) || old.claim()).isFalse();
            assertThat(next.claim() && next.commit(2)).isTrue();
            assertThat(next.commit(2)).isFalse();
        }
    }

    @Test
    void batchCommitsOnceAndNotAfterItsSenderHasSettledIt() {
        try (Writer node = Writer.open(tables.url())) {
            assertThat(node.cluster.roster().found(node.identity()) && node.claim())
                    .isTrue();
            long sender = node.database.node();
            Receipts receipts = node.cluster.receipts();
            var first = new Receipts.Ticket(sender, 0);
            var second = new Receipts.Ticket(sender, 1);

            assertThat(node.commit(1, first)).isTrue();
            assertThat(receipts.find(first)).contains(Bytes.utf8("results"));
            assertThat(node.commit(2, second, first)).isFalse();
            assertThat(node.commit(3, second)).isFalse();
            assertThat(receipts.find(second)).isEmpty();

            node.beat(1);
            receipts.prune(sender, 1);
            assertThat(receipts.find(first)).isEmpty();
            assertThat(node.commit(2, first)).isFalse();
            assertThat(node.commit(2, new Receipts.Ticket(sender ^ 1, 5))).isFalse();
            assertThat(node.commit(2, second)).isTrue();
        }
    }
}
