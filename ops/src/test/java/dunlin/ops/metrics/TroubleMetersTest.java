package dunlin.ops.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.ops.trouble.Diagnosis;
import dunlin.ops.trouble.Trouble;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TroubleMetersTest {
    @Test
    void detailNamesNoSetAndEndsWithItsTrouble() {
        var set = new ShardKey.Named(new SetKey(3, Bytes.wrap("it's a secret".getBytes(StandardCharsets.UTF_8))));
        List<Trouble> troubles = new ArrayList<>();
        troubles.add(new Trouble(Trouble.Kind.STUCK_DRAIN, Optional.of("a"), 1, "set " + set.label() + " is damaged"));
        var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        var meters = new TroubleMeters(registry, () -> new Diagnosis(List.of(), List.of(), troubles));

        meters.update();
        assertThat(registry.scrape())
                .contains(
                        "dunlin_troubles{kind=\"stuck-drain\"} 1",
                        "dunlin_trouble_detail{detail=\"set (name withheld) is damaged\",kind=\"stuck-drain\"} 1");

        troubles.clear();
        meters.update();
        assertThat(registry.scrape())
                .contains("dunlin_troubles{kind=\"stuck-drain\"} 0")
                .doesNotContain("dunlin_trouble_detail{");
    }
}
