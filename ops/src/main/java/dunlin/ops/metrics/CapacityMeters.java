package dunlin.ops.metrics;

import dunlin.load.Capacity;
import dunlin.load.FairQueue;
import dunlin.load.HeapBudget;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.ToDoubleFunction;

/** How near a node is to overload, and what it has turned away. */
final class CapacityMeters {
    private CapacityMeters() {}

    static void register(MeterRegistry registry, Capacity capacity) {
        HeapBudget heap = capacity.heap();
        FairQueue slow = capacity.slowWork();
        Gauges gauges = new Gauges(registry);
        gauges.add("heap.reserved.bytes", "The heap that requests and replies have reserved.", heap::used);
        gauges.add("heap.budget.bytes", "The most heap that they may reserve.", heap::limit);
        gauges.add("waiting.requests", "Requests that wait for room or for their turn.", heap::waiting, "for", "heap");
        gauges.add("waiting.requests", "Requests that wait for room or for their turn.", slow::waiting, "for", "turn");
        shed(registry, "heap", heap, HeapBudget::refusals);
        shed(registry, "slow-client", heap, HeapBudget::evictions);
        shed(registry, "queue", slow, FairQueue::refusals);
        shed(registry, "deadline", capacity, Capacity::timeouts);
    }

    private static <T> void shed(MeterRegistry registry, String cause, T source, ToDoubleFunction<T> count) {
        FunctionCounter.builder("dunlin.shed.requests", source, count)
                .description("Requests that the node refused or stopped, to stay up.")
                .tag("cause", cause)
                .register(registry);
    }
}
