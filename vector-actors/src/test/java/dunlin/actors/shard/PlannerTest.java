package dunlin.actors.shard;

import static dunlin.actors.Samples.KEY;
import static dunlin.actors.Samples.NEW;
import static dunlin.actors.Samples.put;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.Samples;
import dunlin.actors.call.Call;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.persistence.Micros;
import dunlin.persistence.store.SetStore;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlannerTest {
    private static final long NOW = 1_000_000;

    private static SetStore store;

    private final Planner planner = new Planner(KEY, store.tables(), Limits.DEFAULT, NOW * Micros.PER_MILLISECOND);

    @BeforeAll
    static void openStore(@TempDir Path folder) {
        store = SetStore.open(folder, null, 64 << 20);
    }

    @AfterAll
    static void closeStore() {
        store.close();
    }

    @Test
    void eachOperationSeesThoseBeforeIt() {
        assertThat(plan(put("a"))).isEqualTo(List.of(NEW));
        assertThat(plan(put("a", "b"))).isEqualTo(List.of(new Write.Stored(false, 2), NEW));
        assertThat(plan(remove("a"))).isEqualTo(1);
        assertThat(plan(remove("a"))).isEqualTo(0);
        assertThat(planner.current.size()).isEqualTo(1);
    }

    @Test
    void inspectionThatSharesABatchSeesNoneOfItsChanges() {
        plan(put("a"));
        planner.plan(new Call<>(new Read.Describe()));
        planner.plan(new Call<>(new Read.Inspect()));

        assertThat(planner.current.reads).map(Draft.PlannedRead::after).containsExactly(0, 1);
    }

    @Test
    void refusedPutLeavesNoTrace() {
        plan(put("a"));
        Write.NewElement stale = new Write.NewElement(Bytes.utf8("a"), Samples.VECTOR, null, OptionalLong.of(7));

        assertThat(plan(new Write.Put(List.of(Samples.element("b"), stale), SetOptions.NONE, false)))
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.position()).hasValue(1));
        assertThat(planner.current.changes).map(Change::name).containsExactly(Bytes.utf8("a"));
    }

    @Test
    void setGoesWithItsLastElementAndTheNextPutStartsAnother() {
        plan(put("a"));
        plan(remove("a"));
        assertThat(planner.current).isNull();

        assertThat(plan(put("a"))).isEqualTo(List.of(NEW));
        assertThat(planner.drafts).map(draft -> draft.dropped).containsExactly(true, false);
    }

    @Test
    void expiryCountsFromTheTimeOfTheBatch() {
        plan(put("a"));
        plan(new Write.Expire(Lifetime.fromNow(500), Set.of()));
        assertThat(planner.current.settings.expiresAt()).isEqualTo(NOW + 500);

        plan(new Write.Expire(Lifetime.until(NOW - 1), Set.of()));
        assertThat(planner.current).isNull();
    }

    @Test
    void nothingOfAClientOvertakesAWriteThatTheHeadSendsBack() {
        plan(new Write.Create(3, new SetOptions(null, null, null, 0, 0, 0, 2), OptionalInt.empty()));

        assertThat(plan(put("a"))).isInstanceOf(Misrouted.class);
        assertThat(plan(new Write.Drop())).isInstanceOf(Misrouted.class);
        assertThat(planner.current).isNotNull();
    }

    private Object plan(Write<?> write) {
        planner.plan(new Call<>(write));
        return planner.replies.getLast().value();
    }

    private static Write.Remove remove(String name) {
        return new Write.Remove(List.of(Bytes.utf8(name)), OptionalLong.empty());
    }
}
