package dunlin.faults;

import static dunlin.faults.MadeHistory.ok;
import static dunlin.faults.MadeHistory.operation;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ReplicaReadsTest {
    private static final long SECOND = 1_000_000_000;
    private static final List<Operation> WRITES = List.of(
            ok(10, 11, Verb.VADD, 1, 1),
            ok(12, 13, Verb.VADD, 2, 0),
            ok(14, 15, Verb.VSETATTR, 3, 1),
            operation(16, 17, Verb.VADD, 4, MadeHistory.FAILED),
            operation(18, 19, Verb.VADD, 5, MadeHistory.UNKNOWN));

    @Test
    void valueMustHaveBeenWrittenBeforeItIsRead() {
        assertThat(allows(20, Verb.VEMB, 5)).isTrue();
        assertThat(allows(0, Verb.VEMB, 5)).isFalse();
        assertThat(allows(20, Verb.VEMB, 3)).isFalse();
        assertThat(allows(20, Verb.VEMB, 4)).isFalse();
        assertThat(allows(20, Verb.VEMB, Command.GARBLED)).isFalse();
    }

    @Test
    void replacedValueMayBeReadForFiveSeconds() {
        assertThat(allows(4 * SECOND, Verb.VEMB, 1)).isTrue();
        assertThat(allows(6 * SECOND, Verb.VEMB, 1)).isFalse();
        assertThat(allows(6 * SECOND, Verb.VEMB, 2)).isTrue();
        assertThat(allows(6 * SECOND, Verb.VGETATTR, 2)).isFalse();
    }

    private static boolean allows(long start, Verb verb, int value) {
        return ReplicaReads.firstViolation(List.of(ok(start, start + 1, verb, 0, value)), WRITES)
                .isEmpty();
    }
}
