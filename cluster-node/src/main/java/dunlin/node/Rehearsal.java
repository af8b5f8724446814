package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;

/**
 * Starts a node on free loopback ports, uses it a little and stops it. The launchers run this once, so that the JVM
 * can archive the classes that a start, the first requests, the help and the client commands need.
 */
public final class Rehearsal {
    private static final int PATIENCE_MILLIS = 30_000;

    private Rehearsal() {}

    /** Takes a folder that may be thrown away. No variable is read, so no user's database is touched. */
    public static void main(String[] arguments) throws IOException {
        VectorModule.load();
        var commands = Main.commandLine(Map.of());
        commands.parseArgs(
                "serve",
                "--data=" + arguments[0],
                "--resp-port=0",
                "--http-port=0",
                "--management-port=0",
                "--cluster-port=0");
        ServeCommand serve =
                requireNonNull(commands.getSubcommands().get("serve")).getCommand();
        try (Node node = Node.start(serve.settings())) {
            node.announce(System.out);
            exchange(node.ports().resp(), """
                    VADD set VALUES 2 1 0 element SETATTR '{"n":1}'\r
                    VSIM set VALUES 2 1 1 WITHSCORES FILTER '.n == 1'\r
                    QUIT\r
                    """);
            exchange(node.ports().http(), get("/v1/sets/set/elements/element"));
            exchange(node.ports().management(), get("/ready"));
            String url = "--url=http://127.0.0.1:" + node.ports().http();
            String file = Path.of(arguments[0], "set.npy").toString();
            Main.commandLine(Map.of()).execute("status", url);
            Main.commandLine(Map.of()).execute("export", "set", file, url);
            Main.commandLine(Map.of()).execute("import", "copy", file, url);
            Main.commandLine(Map.of()).execute("--help");
        }
        System.exit(0);
    }

    private static String get(String path) {
        return "GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n";
    }

    private static void exchange(int port, String request) throws IOException {
        try (var socket = new Socket(InetAddress.ofLiteral("127.0.0.1"), port)) {
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.getOutputStream().write(request.getBytes(UTF_8));
            socket.getInputStream().transferTo(System.out);
        }
    }
}
