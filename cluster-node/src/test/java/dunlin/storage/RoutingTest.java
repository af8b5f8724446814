package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import dunlin.diskann.NameRange;
import dunlin.diskann.Quantization;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import dunlin.service.NodeInfo;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A set that is made on a lone node stays there, so a node that joins later has to send its calls on. */
@Backends.Usually(Backend.SQLITE)
class RoutingTest extends StorageSuite {
    private static final OptionalLong ANY = OptionalLong.empty();

    @Test
    void everyOperationGivesTheSameThroughAnotherNodeAtAnySize() {
        LocalNode owner = start();
        SetKey direct = new SetKey(3, Bytes.utf8("{tag}direct"));
        SetKey routed = new SetKey(3, Bytes.wrap(new byte[] {'{', 't', 'a', 'g', '}', 0, -1}));
        Ledger large = new Ledger("{tag}large", 16_384);
        assertThat(owner.run(direct, new Read.Exists())).isFalse();
        LocalNode other = join(owner);

        for (Read<?> read : reads()) {
            assertThat(outcome(other, routed, read)).as("%s", read).isEqualTo(outcome(owner, direct, read));
        }
        for (Write<?> write : writes()) {
            assertThat(outcome(other, routed, write)).as("%s", write).isEqualTo(outcome(owner, direct, write));
        }
        awaitReplicas(other, routed, 0);
        owner.awaitLinked(routed);
        assertThat(other.describe(routed).settings().replicas()).isZero();
        assertThat(other.describe(routed).node()).isEqualTo(owner.name());
        for (Read<?> read : reads()) {
            assertThat(outcome(other, routed, read)).as("%s", read).isEqualTo(outcome(owner, routed, read));
        }
        assertThat(other.run(routed, new Read.Sample(5, true))).hasSize(5).isSubsetOf(name("a"), name(""));
        assertThat(other.run(routed, new Write.Drop())).isTrue();

        // 20 MB in one batch, and in one reply.
        large.put(other, 0, 300);
        large.check(other);
    }

    @Test
    void forwardedWritesKeepTheirOrderWhileTheOwnerLeaves() {
        LocalNode owner = start();
        Ledger set = new Ledger("set", 4);
        set.put(owner, 0, 1);
        LocalNode other = join(owner);

        CompletableFuture<Void> left = inParallel(1, _ -> {
            eventually(() -> assertThat(tables.count("batch_receipt")).isGreaterThan(5));
            owner.leave();
        });
        List<CompletableFuture<List<Write.Stored>>> replies = new ArrayList<>();
        while (!left.isDone() || replies.size() % 100 != 0) {
            replies.add(other.service.submit(set.key, set.putOf(Map.of("e", replies.size()))));
            LocalNode.result(replies.get(Math.max(0, replies.size() - 200)));
        }
        left.join();
        for (int i = 0; i < replies.size(); i++) {
            assertThat(LocalNode.result(replies.get(i))).containsExactly(new Write.Stored(i == 0, i + 1L));
        }
        assertThat(other.describe(set.key).node()).isEqualTo(other.name());
    }

    @Test
    void slotsSpreadAndListingAndFlushingSpanTheCluster() {
        LocalNode first = start();
        List<LocalNode> all = List.of(first, join(first), join(first));
        eventually(() -> assertThat(all)
                .allSatisfy(node -> assertThat(node.service.nodes())
                        .extracting(NodeInfo::name, NodeInfo::state, NodeInfo::coordinator)
                        .containsExactly(
                                tuple("node-1", NodeInfo.State.UP, true),
                                tuple("node-2", NodeInfo.State.UP, false),
                                tuple("node-3", NodeInfo.State.UP, false))));
        List<Ledger> sets = IntStream.range(0, 30)
                .mapToObj(i -> new Ledger(i % 2, "set" + i, 1024))
                .toList();
        sets.forEach(set -> set.put(first, 0, set.equals(sets.getFirst()) ? 300 : 2));
        assertThat(sets.stream().map(set -> first.describe(set.key).node()).distinct())
                .hasSize(3);
        sets.forEach(set -> awaitReplicas(first, set.key, 1));
        for (LocalNode node : all) {
            assertThat(LocalNode.result(node.service.count(0)).sets()).isEqualTo(15);
            assertThat(LocalNode.result(node.service.keys(1, null, 100))).hasSize(15);
        }

        LocalNode.result(all.getLast().service.flush(0, 0));

        for (Ledger set : sets) {
            if (set.key.database() == 0) {
                set.seeds.clear();
            }
            for (LocalNode node : all) {
                set.check(node);
                assertThat(LocalNode.result(node.service.readAnyCopy(set.key, new Read.Exists())))
                        .isEqualTo(!set.seeds.isEmpty());
            }
        }
        eventually(() -> {
            assertThat(tables.leftovers()).isZero();
            assertThat(all.stream()
                            .mapToInt(node -> node.service.memory().loadedSets())
                            .sum())
                    .isEqualTo(30);
            for (LocalNode node : all) {
                assertThat(namespaceFiles(node.data)).isEmpty();
            }
        });
    }

    private static List<Write<?>> writes() {
        SetOptions options = new SetOptions(Metric.L2, Quantization.BIN, IndexKind.GRAPH, 5, 33, 0);
        return List.of(
                new Write.Drop(),
                new Write.Create(2, options, OptionalInt.of(0)),
                new Write.Create(2, options, OptionalInt.empty()),
                new Write.Create(2, new SetOptions(null, null, null, 0, 0, 1), OptionalInt.empty()),
                put(
                        element("a", name("{\"n\":1}"), OptionalLong.of(0), 1, 2),
                        element("", null, ANY, -0f, 3),
                        element("gone", null, ANY, 5, 5)),
                put(element("a", null, OptionalLong.of(1), 1, 1)),
                put(element("b", null, ANY, 1, 1), element("a", null, OptionalLong.of(0), 1, 1)),
                put(element("b", null, ANY, 1, 1, 1)),
                new Write.SetAttributes(name(""), name("{\"n\":2}"), OptionalLong.of(1)),
                new Write.SetAttributes(name("gone"), Bytes.EMPTY, ANY),
                new Write.SetAttributes(name("missing"), Bytes.EMPTY, ANY),
                new Write.Remove(List.of(name("gone")), OptionalLong.of(7)),
                new Write.Remove(List.of(name("gone"), name("missing")), ANY));
    }

    private static List<Read<?>> reads() {
        Read.Target vector = new Read.ByVector(Vector.of(1, 1));
        SearchOptions ten = SearchOptions.top(10);
        return List.of(
                new Read.Exists(),
                new Read.Describe(),
                new Read.Get(name("a"), Detail.ALL),
                new Read.Get(name(""), Detail.NAME),
                new Read.Get(name("missing"), Detail.ALL),
                new Read.Search(vector, ten.withDetail(Detail.ALL).withEffort(7).withExact(true)),
                new Read.Search(vector, ten.withFilter(Filter.parse(name(".n > 1"), 100, 10), 50)),
                new Read.Search(vector, ten.withFilter(Filter.parse(name(".n > 5"), 100, 10), 0)),
                new Read.Search(vector, ten.withEpsilon(0.1)),
                new Read.Search(new Read.ByElement(name("")), SearchOptions.top(1)),
                new Read.Search(new Read.ByElement(name("missing")), ten),
                new Read.Links(name("a")),
                new Read.Layers(name("a")),
                new Read.Sample(0, false),
                new Read.Range(NameRange.ALL, 10, Detail.REVISION),
                new Read.Range(NameRange.after(name("")), 10, Detail.NAME),
                new Read.Range(new NameRange(name(""), true, name("a"), false), 10, Detail.NAME));
    }

    private static Object outcome(LocalNode node, SetKey key, Operation<?> operation) {
        try {
            return node.run(key, operation);
        } catch (Refusal refusal) {
            return List.of(refusal.kind(), refusal.reason(), refusal.field(), refusal.position());
        }
    }

    private static Write.Put put(Write.NewElement... elements) {
        return new Write.Put(List.of(elements), SetOptions.NONE, false);
    }

    private static Write.NewElement element(
            String name, @Nullable Bytes attributes, OptionalLong version, float... vector) {
        return new Write.NewElement(name(name), Vector.of(vector), attributes, version);
    }

    private static Bytes name(String text) {
        return Bytes.utf8(text);
    }
}
