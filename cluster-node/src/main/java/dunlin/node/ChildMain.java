package dunlin.node;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/**
 * The entry point of a node that must not outlive the process that launched it. However that process ends, the kernel
 * closes its end of the node's standard input.
 */
public final class ChildMain {
    /** Ample for the last checkpoints. A node that is killed after it loses nothing, but has to recover. */
    static final Duration STOP_PATIENCE = Duration.ofMinutes(2);

    private ChildMain() {}

    public static void main(String[] arguments) {
        Thread.ofPlatform().name("parent-watch").daemon().start(ChildMain::endWithParent);
        Main.main(arguments);
    }

    /** Runs {@code serve} in a JVM like this one, with standard error merged into standard output. */
    static Process launch(List<String> flags, Map<String, String> variables) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), ChildMain.class.getName(), "serve"));
        command.addAll(flags);
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().putAll(variables);
        // What these hold is among this JVM's arguments already.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder.start();
    }

    private static void endWithParent() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
            // Java lets a process signal itself in no other way. By reflection, since javac warns of sun.misc.
            Class<?> signal = Class.forName("sun.misc.Signal");
            signal.getMethod("raise", signal)
                    .invoke(null, signal.getConstructor(String.class).newInstance("TERM"));
            Thread.sleep(STOP_PATIENCE);
        } catch (IOException | ReflectiveOperationException | InterruptedException e) {
            LoggerFactory.getLogger(ChildMain.class).warn("Ending without a clean stop", e);
        }
        Runtime.getRuntime().halt(1);
    }
}
