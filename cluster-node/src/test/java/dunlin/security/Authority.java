package dunlin.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.ops.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;

/** A certificate authority in a folder, made by {@code openssl} as the manual shows. */
record Authority(Path folder) {
    private static final String NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";

    record Identity(Path certificate, Path key) {}

    static Authority create(Path folder) throws IOException {
        var authority = new Authority(Files.createDirectories(folder));
        authority.openssl("req -x509 " + NEW_KEY + " -subj /CN=authority -keyout ca.key -out ca.pem");
        return authority;
    }

    Path certificate() {
        return folder.resolve("ca.pem");
    }

    Identity issue(String name) throws IOException {
        return issue(name, NEW_KEY);
    }

    Identity issue(String name, String options) throws IOException {
        openssl(
                "req -x509 -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:false -addext subjectAltName=IP:127.0.0.1 "
                        + options + " -subj /CN=" + name + " -keyout " + name + ".key -out " + name + ".pem");
        return new Identity(folder.resolve(name + ".pem"), folder.resolve(name + ".key"));
    }

    /** For a client that shows no certificate. */
    SSLContext trusted() throws IOException, GeneralSecurityException {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, Certificates.trust(certificate()), null);
        return context;
    }

    void openssl(String arguments) throws IOException {
        Process process = start(arguments);
        String output = outputOf(process);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
    }

    /** Gives the output, whatever the exit status. */
    String attempt(String arguments) throws IOException {
        return outputOf(start(arguments));
    }

    private Process start(String arguments) throws IOException {
        return new ProcessBuilder(("openssl " + arguments).split(" "))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
    }

    private static String outputOf(Process process) throws IOException {
        process.getOutputStream().close();
        return new String(process.getInputStream().readAllBytes(), UTF_8);
    }
}
