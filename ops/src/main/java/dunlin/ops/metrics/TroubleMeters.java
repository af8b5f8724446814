package dunlin.ops.metrics;

import dunlin.ops.trouble.Diagnosis;
import dunlin.ops.trouble.Trouble;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The cluster's troubles: a count of each kind for alerts to fire on, and the sentences that they quote. */
final class TroubleMeters {
    /** The reason for an aborted migration may name a set, and the management port asks for no key. */
    private static final Pattern SET_NAME = Pattern.compile("'\\S*' in db \\d+");

    private final Supplier<Diagnosis> source;
    private final MultiGauge counts;
    private final MultiGauge details;

    TroubleMeters(MeterRegistry registry, Supplier<Diagnosis> source) {
        this.source = source;
        counts = MultiGauge.builder("dunlin.troubles")
                .description("The nodes, slots or sets of the whole cluster that have a kind of trouble.")
                .register(registry);
        details = MultiGauge.builder("dunlin.trouble.detail")
                .description("1 for each trouble, while it lasts.")
                .register(registry);
    }

    /** To be called before each scrape. */
    void update() {
        Diagnosis now = source.get();
        counts.register(
                Arrays.stream(Trouble.Kind.values())
                        .map(kind -> MultiGauge.Row.of(Tags.of("kind", kind.code()), now.count(kind)))
                        .toList(),
                true);
        details.register(
                now.troubles().stream()
                        .map(trouble -> MultiGauge.Row.of(labelsOf(trouble), 1))
                        .toList(),
                true);
    }

    private static Tags labelsOf(Trouble trouble) {
        String detail = SET_NAME.matcher(trouble.detail()).replaceAll("(name withheld)");
        return Tags.of("kind", trouble.kind().code(), "detail", detail);
    }
}
