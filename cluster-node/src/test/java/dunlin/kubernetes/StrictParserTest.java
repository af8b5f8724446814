package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** That the overlays parse means something only if mistakes do not. */
class StrictParserTest {
    private static final String SOUND = """
            apiVersion: apps/v1
            kind: StatefulSet
            spec:
              replicas: 3
              template:
                spec:
                  containers:
                    - env: [{name: SECONDS, value: "60"}]
                      readinessProbe: {httpGet: {path: /ready}}
            """;

    @Test
    void soundObjectIsAccepted() throws IOException {
        assertThat(StrictParser.parse(SOUND)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            replicas    | replica       | Unrecognized field "replica"
            path        | route         | Unrecognized field "route"
            apps/v1     | apps/v1beta1  | No model for apps/v1beta1 StatefulSet
            "60"        | 60            | Cannot coerce Integer
            replicas: 3 | replicas: "3" | Cannot coerce String
            """)
    void mistakeIsRefused(String right, String wrong, String complaint) {
        assertThatIOException()
                .isThrownBy(() -> StrictParser.parse(SOUND.replace(right, wrong)))
                .withMessageContaining(complaint);
    }
}
