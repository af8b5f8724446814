package dunlin.node;

import java.io.IOException;
import java.util.Map;

/** What the launcher runs to fill the JVM's archive of classes: the help, a client command, and a node. */
public final class Preparation {
    private Preparation() {}

    /** Takes a folder that may be thrown away. */
    public static void main(String[] arguments) throws IOException {
        VectorModule.load();
        Main.commandLine(Map.of()).execute("--help");
        // Nothing can listen on port 0, and the attempt loads most of the HTTP client.
        Main.commandLine(Map.of()).execute("status", "--url=http://127.0.0.1:0");
        Rehearsal.main(arguments);
    }
}
