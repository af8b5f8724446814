package dunlin.security;

import static dunlin.security.KeyedNode.WRITE_KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
import dunlin.ops.command.OperatorCommands;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** Two nodes with keys, TLS for clients, and mutual TLS between them. */
class TlsTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @TempDir
    static Path folder;

    private static Authority authority;
    private static SSLContext trusted;
    private static NodeProcess first;
    private static NodeProcess second;

    @BeforeAll
    static void startCluster() throws IOException, GeneralSecurityException {
        authority = Authority.create(folder.resolve("authority"));
        trusted = authority.trusted();
        first = start("first", "");
        second = start("second", "127.0.0.1:" + first.clusterPort());
    }

    @AfterAll
    static void stopCluster() {
        Stream.of(first, second).filter(Objects::nonNull).forEach(NodeProcess::kill);
    }

    @Test
    void bothApisOfBothNodesServeOneSet() throws IOException, InterruptedException {
        String large = "x".repeat(100_000);
        try (Jedis one = connect(first);
                Jedis other = connect(second)) {
            assertThat(one.vadd("birds", new float[] {1, 0}, "dunlin")).isTrue();
            assertThat(other.vadd("birds", new float[] {0, 1}, "knot")).isTrue();
            assertThat(one.vsim("birds", new float[] {0, 1})).containsExactly("knot", "dunlin");
            assertThat(other.echo(large)).isEqualTo(large);
        }
        HttpRequest request = HttpRequest.newBuilder(URI.create(url(second) + "/v1/sets/birds/elements"))
                .header("Authorization", "Bearer " + WRITE_KEY)
                .build();
        try (HttpClient client = HttpClient.newBuilder().sslContext(trusted).build()) {
            assertThat(client.send(request, HttpResponse.BodyHandlers.ofString())
                            .body())
                    .contains("dunlin", "knot");
        }
    }

    @Test
    void clientWithoutTlsGetsNothing() {
        assertThatThrownBy(() -> {
                    try (Jedis plain = first.jedis()) {
                        plain.auth(WRITE_KEY);
                    }
                })
                .isInstanceOf(JedisConnectionException.class);
    }

    @Test
    void commandsTrustTheAuthorityThatTheyAreGiven() {
        StringWriter out = new StringWriter();
        assertThat(status(
                        out,
                        "--url",
                        url(first),
                        "--ca-cert",
                        authority.certificate().toString()))
                .isZero();
        assertThat(out.toString()).contains("first", "second");

        StringWriter refusal = new StringWriter();
        assertThat(status(refusal, "--url", url(first))).isNotZero();
        assertThat(refusal.toString()).contains("--ca-cert");
    }

    @Test
    void clusterPortTakesOnlyTheAuthoritysCertificates() throws IOException {
        Authority.Identity foreign = Authority.create(folder.resolve("foreign")).issue("foreign");
        assertThat(knock("")).contains("alert");
        assertThat(knock(" -cert " + foreign.certificate() + " -key " + foreign.key()))
                .contains("alert");
        assertThat(knock(" -cert second.pem -key second.key"))
                .contains("Verification: OK")
                .doesNotContain("alert");
    }

    @Test
    void renewedCertificateIsTakenUpAndABrokenOneIsNot() throws IOException {
        Path certificate = authority.folder().resolve("first.pem");
        Authority.Identity renewed = authority.issue("renewed");
        Files.copy(renewed.certificate(), certificate, StandardCopyOption.REPLACE_EXISTING);
        await().atMost(PATIENCE).until(() -> {
            assertThat(subjectAt(first.respPort())).isEqualTo("CN=first");
            return first.log().contains("The previous certificate stays in use");
        });

        Files.copy(renewed.key(), certificate.resolveSibling("first.key"), StandardCopyOption.REPLACE_EXISTING);
        await().atMost(PATIENCE).until(() -> subjectAt(first.respPort()).equals("CN=renewed"));
        assertThat(subjectAt(first.httpPort())).isEqualTo("CN=renewed");
    }

    private static NodeProcess start(String name, String seed) throws IOException {
        Authority.Identity identity = authority.issue(name);
        return NodeProcess.start(
                folder.resolve(name),
                KeyedNode.VARIABLES,
                "--node=" + name,
                "--join=" + seed,
                "--jdbc-url=jdbc:sqlite:" + folder.resolve("dunlin.db"),
                "--tls-cert=" + identity.certificate(),
                "--tls-key=" + identity.key(),
                "--cluster-ca=" + authority.certificate());
    }

    private static Jedis connect(NodeProcess node) {
        return new Jedis(
                "127.0.0.1",
                node.respPort(),
                DefaultJedisClientConfig.builder()
                        .ssl(true)
                        .sslSocketFactory(trusted.getSocketFactory())
                        .password(WRITE_KEY)
                        .timeoutMillis((int) PATIENCE.toMillis())
                        .build());
    }

    private static String url(NodeProcess node) {
        return "https://127.0.0.1:" + node.httpPort();
    }

    private static int status(StringWriter out, String... flags) {
        var writer = new PrintWriter(out, true);
        return OperatorCommands.all(KeyedNode.VARIABLES).stream()
                .map(CommandLine::new)
                .filter(command -> command.getCommandName().equals("status"))
                .findAny()
                .orElseThrow()
                .setOut(writer)
                .setErr(writer)
                .execute(flags);
    }

    /** What a client of the cluster port prints. In TLS 1.2 a refusal of its certificate is part of the handshake. */
    private static String knock(String options) throws IOException {
        return authority.attempt(
                "s_client -brief -tls1_2 -CAfile ca.pem -connect 127.0.0.1:" + second.clusterPort() + options);
    }

    private static String subjectAt(int port) throws IOException {
        try (var socket = (SSLSocket) trusted.getSocketFactory().createSocket("127.0.0.1", port)) {
            return socket.getSession().getPeerPrincipal().getName();
        }
    }
}
