package dunlin.ops.command.client;

import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What the commands share: the node to ask, and the key to show it. */
@Command(sortOptions = false)
public abstract class ClientCommand implements Callable<Integer> {
    @Option(names = "--url", paramLabel = "URL", description = "Any node's HTTP port. Default: http://127.0.0.1:8080.")
    String url = "http://127.0.0.1:8080";

    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "The PEM certificates to trust for https. Default: the JDK's.")
    String authority = "";

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    @Spec
    protected CommandSpec spec = CommandSpec.create();

    private String key = "";

    protected ClientCommand() {}

    /** Takes the key from the environment, where the process list does not show it. */
    public final void useKeyFrom(Map<String, String> environment) {
        key = Stream.of("DUNLIN_API_KEY", "DUNLIN_READ_KEY")
                .map(name -> environment.getOrDefault(name, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse("");
    }

    protected abstract void run(Api api, Report out);

    @Override
    public final Integer call() {
        try (var api = new Api(url, key, authority)) {
            run(api, new Report(spec.commandLine().getOut()));
        }
        return 0;
    }
}
