package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.IndexKind;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.migration.job.Reshaping;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Confinement;
import dunlin.service.SetOptions;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Takes one set through every kind of index, on real nodes. */
class IndexKindsTest extends LiveSetSuite {
    private static final int SIZE = 2500;

    @Test
    void eachKindIsReachedByARebuildAndComesBackFromItsCheckpoint() {
        LocalNode node = startFirst();
        Ledger set = created(node, "kinds", 24, 1, SIZE);
        for (IndexKind kind :
                List.of(IndexKind.IVF_PQ, IndexKind.HNSW, IndexKind.FLAT, IndexKind.SCANN, IndexKind.GRAPH)) {
            var change = new Reshaping(new SetOptions(null, null, kind, 0, 0, 0, 0), false);
            awaitEnd(node, result(node.jobs().rebuild(set.key, change, Confinement.NONE)), SagaState.DONE);
            set.put(node, 0, SIZE / 5);
            node.awaitLinked(set.key);
            node.close();

            node = startElsewhere();
            assertThat(node.describe(set.key).settings().index().kind()).isEqualTo(kind);
            assertThat(node.describe(set.key).pending())
                    .as("%s is stored, not built again", kind)
                    .isZero();
            set.check(node);
            for (int number = 0; number < SIZE; number += 50) {
                Vector own = set.vector(set.seeds.get(Ledger.name(number)));
                assertThat(node.search(set.key, own, SearchOptions.top(1))
                                .getFirst()
                                .element()
                                .name())
                        .hasToString(Ledger.name(number));
            }
        }
    }
}
