package dunlin.http.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Api;
import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Set {@code -Ddunlin.seed} to try other requests. */
class DocumentModelTest {
    private static final long SEED = Long.getLong("dunlin.seed", 18);
    private static final int REQUESTS_PER_LIFE = Integer.getInteger("dunlin.requests", 70);
    private static final List<Integer> PARTITIONS = List.of(1, 5);

    private final List<RandomDocumentRequests> sets = PARTITIONS.stream()
            .map(count -> new RandomDocumentRequests(new Random(SEED + count), "/v1/sets/in-" + count))
            .toList();

    @Test
    void nodeAgreesWithAPlainEvaluatorAcrossAStopAndAKill(@TempDir Path data) throws Exception {
        try (NodeProcess node = NodeProcess.start(data)) {
            for (int count : PARTITIONS) {
                new Api(node.httpPort())
                        .put(
                                "/v1/sets/in-" + count,
                                "{'dimensions': 3, 'metric': 'l2', 'partitions': %d, 'text': {'fields': %s}}"
                                        .formatted(count, PlainSet.TEXT_FIELDS))
                        .ok();
            }
            live(node);
            node.stop();
        }
        try (NodeProcess node = NodeProcess.start(data)) {
            live(node);
            node.kill();
        }
        try (NodeProcess node = NodeProcess.start(data)) {
            live(node);
        }
        for (RandomDocumentRequests set : sets) {
            assertThat(set.seen).containsExactly(RandomDocumentRequests.Kind.values());
            assertThat(set.draw.drawn).containsAll(RandomDocuments.KINDS);
        }
    }

    private void live(NodeProcess node) {
        Api api = new Api(node.httpPort());
        for (RandomDocumentRequests set : sets) {
            try {
                set.compareEverything(api);
                for (int i = 0; i < REQUESTS_PER_LIFE; i++) {
                    set.next(api);
                }
                set.compareEverything(api);
            } catch (AssertionError difference) {
                throw new AssertionError("seed " + SEED + ": " + set, difference);
            }
        }
    }
}
