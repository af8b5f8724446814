package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.memory.Meter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FailedStepTest {
    @Test
    void linkerThatThrowsHoldsUpNoWriterAndHidesNoElement() {
        Deque<Runnable> steps = new ArrayDeque<>();
        TestIndex set = new TestIndex(TestIndex.graph(2, Metric.L2, Quantization.Q8), new Workers(steps::add, 1));
        Random random = new Random(1);
        set.putAll("e", 1200, () -> new float[] {random.nextFloat(), random.nextFloat()});
        set.write();
        CompletableFuture<Void> writer = set.index.whenPendingAtMost(0);
        Meter outOfHeap = new Meter() {
            @Override
            public void work(long components) {
                throw new OutOfMemoryError();
            }

            @Override
            public void keep(long bytes) {}

            @Override
            public void borrow(long bytes) {}
        };

        assertThatThrownBy(() -> ScopedValue.where(Meter.OF_THREAD, outOfHeap).run(steps.remove()))
                .isInstanceOf(OutOfMemoryError.class);

        assertThat(set.index.hasFailed()).isTrue();
        assertThat(writer).isCompleted();
        assertThat(set.recall(List.of(new float[] {0, 0}, new float[] {1, 1}))).isEqualTo(1);
    }
}
