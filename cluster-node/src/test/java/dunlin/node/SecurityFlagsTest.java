package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.persistence.StartFailure;
import dunlin.security.Access;
import dunlin.security.KeyHash;
import dunlin.security.Keys;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecurityFlagsTest {
    @ParameterizedTest
    @ValueSource(strings = {"--host=0.0.0.0", "--host=::"})
    void listeningBeyondLoopbackNeedsAKeyOrConsent(String host) {
        assertRefused(Map.of(), host, "set DUNLIN_API_KEY, or give --allow-unauthenticated");
        assertThat(FlagsTest.settings(Map.of(Keys.API_KEY, "k"), host)
                        .gate()
                        .keys()
                        .areSet())
                .isTrue();
        assertThat(FlagsTest.settings(Map.of(), host + " --allow-unauthenticated")
                        .gate()
                        .keys()
                        .areSet())
                .isFalse();
    }

    @Test
    void slipInAKeyNeverOpensTheNode() {
        assertRefused(Map.of(Keys.API_KEY, ""), "--host=0.0.0.0", "set DUNLIN_API_KEY");
        assertRefused(Map.of(Keys.API_KEY, "\n"), "--node=a", "DUNLIN_API_KEY must be 1 to 1024");
        assertRefused(Map.of(Keys.READ_KEY, "r"), "--node=a", "without DUNLIN_API_KEY");
        assertRefused(Map.of(Keys.API_KEY, "k", Keys.READ_KEY, "k"), "--node=a", "must differ");
    }

    @Test
    void keyFromAFileLosesItsNewline() {
        Keys keys = Keys.from(Map.of(Keys.API_KEY, "k\r\n"));
        assertThat(keys.permitOf(KeyHash.of(new byte[] {'k'})).access()).isEqualTo(Access.ADMIN);
        assertThat(keys.permitOf(KeyHash.of(new byte[0]))).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "--tls-cert=c, --tls-cert and --tls-key go together",
        "--tls-key=k, --tls-cert and --tls-key go together",
        "--tls-cert=no.pem --tls-key=k, there is no file no.pem",
        "--cluster-ca=a, --cluster-ca needs --cluster-cert",
        "--cluster-cert=c --cluster-key=k, --cluster-cert needs --cluster-ca"
    })
    void halfOfTlsIsRefused(String flags, String message) {
        assertRefused(Map.of(), flags, message);
    }

    private static void assertRefused(Map<String, String> variables, String flags, String message) {
        assertThatThrownBy(() -> FlagsTest.settings(variables, flags))
                .isInstanceOf(StartFailure.class)
                .hasMessageContaining(message);
    }
}
