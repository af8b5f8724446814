package dunlin.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.node.NodeBuild;
import dunlin.node.NodeProcess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;

/** A run of the harness for a test. Its logs stay, to explain a failure, until the next clean build. */
record HarnessRun(int status, String output) {
    static HarnessRun of(String... flags) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(flags));
        arguments.add("--folder=" + NodeProcess.projectRoot().resolve("cluster-node/target/faults"));
        arguments.add("--node-class-path=" + NodeBuild.get().classPath());
        arguments.add("--node-archive=" + NodeBuild.get().archive());
        var output = new ByteArrayOutputStream();
        int status = Isolation.run(Faults.class, arguments, new PrintStream(output, true, UTF_8));
        return new HarnessRun(status, output.toString(UTF_8));
    }
}
