package dunlin.security;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Certificates and keys as tools and editors leave them. */
class TlsFilesTest {
    @TempDir
    static Path folder;

    private static Authority authority;
    private static Authority.Identity node;

    @BeforeAll
    static void issue() throws IOException {
        authority = Authority.create(folder.resolve("ours"));
        node = authority.issue("node");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-384", "ed25519"})
    void everyKindOfKeyShakesHands(String kind) throws IOException {
        Authority.Identity identity = authority.issue("kind", "-nodes -newkey " + kind);
        assertThat(shakeHands(identity.certificate(), identity.key())).isTrue();
        if (!kind.equals("ed25519")) {
            authority.openssl("pkey -in kind.key -traditional -out old.key");
            Path old = authority.folder().resolve("old.key");
            assertThat(old).content().containsPattern("BEGIN (RSA|EC) PRIVATE KEY");
            assertThat(shakeHands(identity.certificate(), old)).isTrue();
        }
    }

    @Test
    void oneFileFromAWindowsEditorHoldsBoth() throws IOException {
        String text = "Bag Attributes\n" + Files.readString(node.key()) + Files.readString(node.certificate());
        Path both = Files.writeString(folder.resolve("both.pem"), text.replace("\n", "\r\n"), UTF_16);
        assertThat(shakeHands(both, both)).isTrue();
    }

    @Test
    void wrongFilesAreNamed() throws IOException {
        Path missing = folder.resolve("missing.pem");
        Path other = authority.issue("other").key();
        authority.openssl("pkey -in node.key -aes128 -passout pass:secret -out locked.key");
        Path locked = authority.folder().resolve("locked.key");

        assertRefused(missing, node.key(), "there is no file " + missing);
        assertRefused(node.key(), node.key(), node.key() + " holds no PEM certificate");
        assertRefused(node.certificate(), node.certificate(), node.certificate() + " holds no PEM private key");
        assertRefused(node.certificate(), other, other + " is not the key of the first certificate");
        assertRefused(node.certificate(), locked, locked + " is encrypted");
    }

    @Test
    void certificateThatNoNodeWouldAcceptIsRefusedAtOnce() throws IOException {
        Authority.Identity foreign = Authority.create(folder.resolve("theirs")).issue("foreign");
        assertRefused(foreign.certificate(), foreign.key(), "come from this authority");
        Authority.Identity server =
                authority.issue("server", "-nodes -newkey ed25519 -addext extendedKeyUsage=serverAuth");
        assertRefused(server.certificate(), server.key(), "for both servers and clients");
    }

    private static void assertRefused(Path certificate, Path key, String message) {
        assertThatThrownBy(() -> shakeHands(certificate, key))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(message);
    }

    /** Whether a node would ask others for their certificates, once it has accepted its own. */
    private static boolean shakeHands(Path certificate, Path key) throws IOException {
        return new ClusterTls(new Tls(certificate, key, authority.certificate()))
                .createServerSSLEngine("", 0)
                .getNeedClientAuth();
    }
}
