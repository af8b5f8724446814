package dunlin.actors.naming;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.SetCatalog;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Futures;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds sets still for one switch, until it is closed. A sealed shard answers no client, and the switch commits only if the
 * shard has had no event since. So no write is left behind, and no read is answered from a shard that has lost its name.
 * For one thread. Its methods block.
 */
public final class Seals implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Seals.class);

    private final Catalog sets;
    private final Shards shards;
    private final List<ShardKey> heads = new ArrayList<>();
    private final List<Catalog.Mark> marks = new ArrayList<>();

    /**
     * A set as it is for as long as its seal lasts.
     *
     * @param settings as they are without the seal
     * @param shards those that have its elements, in order
     */
    public record Sealed(SetSettings settings, List<SetInfo> shards) {}

    public Seals(Catalog sets, Shards shards) {
        this.sets = sets;
        this.shards = shards;
    }

    /** Has a set loaded, so that no seal has to last through that. */
    public void prepare(Catalog.Entry head) {
        inspect(rowsOf(head));
    }

    /** It is empty if the set has gone, or the seal has ended already. */
    public Optional<Sealed> seal(Catalog.Entry head) {
        List<Catalog.Entry> rows = rowsOf(head);
        heads.add(head.key());
        shards.write(head.key(), new Write.Seal(true)).join();
        List<SetInfo> infos = inspect(rows);
        int firstShard = head.partitioning().isSplit() ? 1 : 0;
        if (infos.size() != firstShard + head.partitioning().count()
                || !infos.stream().allMatch(info -> info.settings().isSealed())) {
            return Optional.empty();
        }
        for (int i = 0; i < rows.size(); i++) {
            marks.add(new Catalog.Mark(
                    rows.get(i).key(), rows.get(i).id(), infos.get(i).sequence()));
        }
        return Optional.of(new Sealed(infos.getFirst().settings().unsealed(), infos.subList(firstShard, infos.size())));
    }

    /**
     * Seals a set that is about to be replaced, if it has partitions. A plain set ends in its own entity's commit. One that
     * cannot be loaded answers no reads, and must not stand in the way of its replacement.
     */
    public void sealReplaced(SetKey name) {
        try {
            sets.find(SetCatalog.headOf(name))
                    .filter(head -> head.partitioning().isSplit())
                    .ifPresent(head -> {
                        prepare(head);
                        seal(head);
                    });
        } catch (CompletionException e) {
            if (Refusals.of(e).kind() != Refusal.Kind.DAMAGED) {
                throw e;
            }
        }
    }

    /** Gives a name to its successor, if all that was sealed still is. */
    public Write.Switched switchTo(SetKey name, Write.Successor successor, boolean replace) {
        ShardKey head = SetCatalog.headOf(name);
        FaultPoint.BEFORE_SWITCH.reach(head);
        Write.Switched outcome = shards.write(head, new Write.Switch(successor, List.copyOf(marks), replace))
                .join();
        if (outcome == Write.Switched.DONE) {
            FaultPoint.AFTER_SWITCH.reach(head);
            heads.remove(head);
        }
        return outcome;
    }

    /** Ends the seals, which also tells the shards what a switch has done to them. One that is not reached lapses. */
    @Override
    public void close() {
        Futures.all(heads.stream()
                        .map(head -> shards.write(head, new Write.Seal(false)))
                        .toList())
                .exceptionally(failure -> {
                    LOG.debug("A seal is left to lapse", failure);
                    return null;
                })
                .join();
    }

    /** The head first. */
    private List<Catalog.Entry> rowsOf(Catalog.Entry head) {
        return head.partitioning().isSplit()
                ? Stream.concat(Stream.of(head), sets.shardsOf(head).stream()).toList()
                : List.of(head);
    }

    /** It leaves out those that have gone. */
    private List<SetInfo> inspect(List<Catalog.Entry> rows) {
        return Futures.results(rows.stream()
                        .map(row -> shards.read(row.key(), new Read.Inspect()))
                        .toList())
                .join()
                .stream()
                .flatMap(Optional::stream)
                .toList();
    }
}
