package dunlin.kubernetes;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.LabelSelector;
import java.util.Map;
import java.util.stream.Stream;

/** A label selector of equalities, the only sort that the manifests use. */
record Selector(Map<String, String> required) {
    static Selector of(LabelSelector selector) {
        assertThat(selector.getMatchExpressions()).isEmpty();
        return new Selector(selector.getMatchLabels());
    }

    /** From {@code key=value,key=value}. */
    static Selector parse(String text) {
        return new Selector(Stream.of(text.split(","))
                .map(term -> term.split("=", 2))
                .collect(toMap(term -> term[0], term -> term[1])));
    }

    boolean matches(Map<String, String> labels) {
        return labels.entrySet().containsAll(required.entrySet());
    }
}
