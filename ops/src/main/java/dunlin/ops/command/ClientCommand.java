package dunlin.ops.command;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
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
    static final String MIGRATIONS = "/v1/cluster/migrations";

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
    CommandSpec spec = CommandSpec.create();

    private String key = "";

    ClientCommand() {}

    /** One of each. */
    public static List<ClientCommand> all(Map<String, String> environment) {
        List<ClientCommand> commands = List.of(
                new ImportCommand(),
                new ExportCommand(),
                new BackupCommand(),
                new RestoreCommand(),
                new StatusCommand(),
                new MoveCommand(),
                new CancelCommand(),
                new DrainCommand());
        String key = Stream.of("DUNLIN_API_KEY", "DUNLIN_READ_KEY")
                .map(name -> environment.getOrDefault(name, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse("");
        commands.forEach(command -> command.key = key);
        return commands;
    }

    abstract void run(Api api, Report out);

    @Override
    public final Integer call() {
        try (var api = new Api(url, key, authority)) {
            run(api, new Report(spec.commandLine().getOut()));
        }
        return 0;
    }

    /** Prints a migration's progress until it has ended, and gives its last description. */
    static JsonNode watch(JsonNode first, Api api, Report out) {
        JsonNode move = first;
        while (!move.path("state").asText().matches("done|aborted")) {
            out.progress(move.path("state").asText(), "  " + Report.progressOf(move));
            move = api.poll(MIGRATIONS + "/" + move.path("id").asLong());
        }
        return move;
    }
}
