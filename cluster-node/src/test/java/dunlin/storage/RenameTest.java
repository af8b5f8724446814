package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.FaultPoint;
import dunlin.service.Alias;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Lifetime;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import dunlin.service.Write;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Renames and aliases, seen from nodes that do and do not own the set. */
class RenameTest extends LiveSetSuite {
    @Test
    void renamedSetKeepsItsShardsWhereTheyAreAndFreesItsName() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        for (int partitions : List.of(1, 3)) {
            Ledger set = created(first, "old-" + partitions, 256, partitions, 300);
            SetInfo before = second.describe(set.key);
            List<Element> elements = second.elements(set.key);
            long lastId = tables.number("SELECT MAX(id) FROM vector_set");

            Ledger renamed = rename(first, rename(second, set, "between"), "new-" + partitions);

            assertThat(second.elements(renamed.key)).isEqualTo(elements);
            assertThat(first.describe(renamed.key).node()).isEqualTo(before.node());
            // Only the head is new.
            assertThat(tables.count("vector_set WHERE NOT deleted AND id > " + lastId))
                    .isOne();
            assertThat(second.elements(set.key)).isEmpty();
            set.seeds.clear();
            set.put(second, 0, 5);
            renamed.put(second, 290, 310);
            set.check(first);
            renamed.check(first);
        }
        Ledger plain = new Ledger("new-1", 256);
        awaitReplicas(first, plain.key, 1);
        List<Element> elements = first.elements(plain.key);
        second.leave();
        first.close();

        assertThat(startElsewhere().elements(plain.key)).isEqualTo(elements);
        assertOnly(2 + 2 + 4);
    }

    @Test
    void renameReplacesOnlyWhenAskedAndCarriesTheExpiry() {
        LocalNode node = startFirst();
        Ledger set = created(node, "from", 4, 1, 10);
        Ledger other = created(node, "to", 8, 2, 10);
        node.run(set.key, new Write.Expire(Lifetime.until(Lifetime.LATEST), Set.of()));

        assertThat(result(renaming(node, set, "to", false))).isFalse();
        assertThat(result(renaming(node, set, "from", false))).isFalse();
        assertThat(result(renaming(node, set, "from", true))).isTrue();
        other.check(node);

        rename(node, set, "to").check(node);
        assertThat(node.run(other.key, new Read.Deadline())).contains(Lifetime.LATEST);
        assertRefused(Refusal.Kind.NOT_FOUND, () -> result(renaming(node, set, "to", true)));
        assertOnly(2);
    }

    @Test
    void renamedSetStillGoesWithItsLastElement() {
        LocalNode node = startFirst();
        Ledger set = new Ledger("brief", 4);
        set.put(node, 0, 3);
        Ledger renamed = rename(node, set, "briefer");

        renamed.remove(node, 0, 3);

        assertThat(node.run(renamed.key, new Read.Exists())).isFalse();
        assertOnly(0);
    }

    @Test
    void sealOfARenameThatHangsLapsesAndNoWriteIsLeftBehind() {
        LocalNode node = startFirst();
        Ledger set = created(node, "slow", 4, 2, 10);
        try (Pause pause = Pause.at(FaultPoint.BEFORE_SWITCH, set.as("late").key)) {
            CompletableFuture<Boolean> renamed = renaming(node, set, "late", true);
            pause.awaitThread();

            set.put(node, 5, 20);
            pause.resume();

            assertThat(result(renamed)).isTrue();
        }
        set.as("late").check(node);
    }

    @Test
    void oldNameAnswersNothingFromMemoryOnceTheSwitchIsCommitted() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        Ledger set = created(first, "was", 4, 2, 10);
        set.check(second);
        Ledger renamed = set.as("is");
        try (Pause pause = Pause.at(FaultPoint.AFTER_SWITCH, renamed.key)) {
            CompletableFuture<Boolean> done = renaming(first, set, "is", true);
            pause.awaitThread();

            assertThat(second.elements(set.key)).isEmpty();
            renamed.check(second);
            pause.resume();
            assertThat(result(done)).isTrue();
        }
    }

    @Test
    void aliasWorksAsItsSetDoesAndSwitchesForEveryNodeAtOnce() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        Ledger blue = created(first, "blue", 4, 1, 10);
        Ledger green = created(first, "green", 8, 3, 20);

        for (int round = 0; round < 3; round++) {
            alias(first, "live", blue).check(second);
            alias(second, "live", green).check(first);
        }
        Ledger live = green.as("live");
        live.put(second, 15, 30);

        live.as("green").check(first);
        assertThat(result(first.service.keys(0, null, 10))).containsExactly(blue.key.name(), green.key.name());
        assertThat(result(second.service.backups().openSnapshot(live.key))
                        .orElseThrow()
                        .size())
                .isEqualTo(30);
        var search = new Read.Search(new Read.ByVector(live.vector(1)), SearchOptions.top(50));
        assertThat(result(first.service.search(
                                new WideSearch(List.of(live.key), List.of(search), false, Optional.empty())))
                        .results()
                        .getFirst())
                .hasSize(30);
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> alias(first, "blue", green));
        assertRefused(Refusal.Kind.NOT_FOUND, () -> alias(first, "dangling", new Ledger("absent", 4)));
    }

    @Test
    void writesThroughAnAliasKeepTheirOrder() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        Ledger live = alias(first, "live", created(first, "real", 4, 2, 0));

        List<CompletableFuture<List<Write.Stored>>> writes = IntStream.rangeClosed(1, 3000)
                .mapToObj(seed -> second.service.submit(live.key, live.putOf(Map.of("e", seed))))
                .toList();

        assertThat(result(Futures.results(writes)))
                .extracting(stored -> stored.getFirst().version())
                .isSorted();
        assertThat(live.read(first)).containsExactly(Map.entry("e", 3000));
    }

    @Test
    void clientsOfAnAliasDoNotNoticeItsSetBeingRenamed() {
        LocalNode first = startFirst();
        LocalNode second = joinOther(first, AMPLE, "1");
        Ledger set = created(first, "name-0", 4, 1, 1);
        Ledger live = alias(first, "live", set);
        var search = new WideSearch(
                List.of(live.key),
                List.of(new Read.Search(new Read.ByVector(live.vector(1)), SearchOptions.top(1))),
                false,
                Optional.empty());

        CompletableFuture<?> renames = onNewThread(() -> IntStream.range(0, 20)
                .mapToObj(number -> rename(first, set.as("name-" + number), "name-" + (number + 1)))
                .toList());
        CompletableFuture<?> readers = inParallel(2, _ -> {
            while (!renames.isDone()) {
                assertThat(second.run(live.key, new Read.Exists())).isTrue();
                assertThat(result(second.service.search(search)).results().getFirst())
                        .hasSize(1);
            }
        });
        for (int number = 1; !renames.isDone(); number++) {
            live.put(second, number, number + 1);
        }
        result(renames);
        result(readers);

        live.check(first);
        assertThat(result(first.service.keys(0, null, 10))).containsExactly(Bytes.utf8("name-20"));
    }

    @Test
    void aliasFollowsARenameAndOutlivesItsSet() {
        LocalNode node = startFirst();
        Ledger set = created(node, "v1", 4, 1, 10);
        Ledger live = alias(node, "live", set);

        Ledger renamed = rename(node, set, "v2");
        live.check(node);
        assertThat(result(node.names().aliases(0, null, 10)))
                .containsExactly(new Alias(live.key.name(), renamed.key.name()));
        node.close();

        LocalNode next = start();
        live.drop(next);
        assertThat(next.run(live.key, new Read.Exists())).isFalse();
        live.put(next, 0, 2);
        live.as("v2").check(next);
        assertThat(result(next.names().unalias(live.key, Confinement.NONE))).isTrue();
        assertThat(result(next.names().unalias(renamed.key, Confinement.NONE))).isFalse();
        assertOnly(1);
    }
}
