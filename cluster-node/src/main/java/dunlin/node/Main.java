package dunlin.node;

import dunlin.ops.command.ClientCommand;
import dunlin.ops.command.CommandFailure;
import dunlin.persistence.StartFailure;
import java.util.Map;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;

/** The entry point. Whatever stops a command from starting ends as one line on standard error. */
@Command(
        name = "dunlin",
        description = "A vector database that speaks Redis vector sets and HTTP.",
        footer = {
            "  test     Runs the linters and every test.",
            "  faults   Runs the long fault test of a cluster.",
            "  bench    Runs the benchmarks."
        },
        mixinStandardHelpOptions = true,
        versionProvider = Main.VersionLine.class)
public final class Main {
    private static final int FAILED = 1;
    private static final int BAD_USAGE = 2;

    private Main() {}

    public static void main(String[] arguments) {
        VectorModule.load();
        System.exit(commandLine(System.getenv()).execute(arguments));
    }

    static CommandLine commandLine(Map<String, String> environment) {
        var variables = new Variables(environment);
        var commands = new CommandLine(new Main())
                .addSubcommand(new ServeCommand(environment))
                .addSubcommand(new ClusterCommand(environment));
        ClientCommand.all(environment).forEach(commands::addSubcommand);
        return commands.registerConverter(Size.class, Size::parse)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(30)
                .setDefaultValueProvider(variables)
                .setParameterExceptionHandler((problem, _) -> badUsage(problem, variables))
                .setExecutionExceptionHandler((problem, command, _) -> failed(problem, command));
    }

    private static int badUsage(ParameterException problem, Variables variables) {
        CommandLine command = problem.getCommandLine();
        String help = command.getCommandSpec().qualifiedName() + " --help";
        report(command, problem.getMessage() + variables.blame(problem) + " (see " + help + ")");
        return BAD_USAGE;
    }

    private static int failed(Exception problem, CommandLine command) {
        LoggerFactory.getLogger(Main.class).debug("The node failed", problem);
        report(
                command,
                problem instanceof StartFailure || problem instanceof CommandFailure
                        ? String.valueOf(problem.getMessage())
                        : "the node failed: " + problem + " (--log-level debug shows where)");
        return FAILED;
    }

    private static void report(CommandLine command, String message) {
        command.getErr().println("dunlin: " + LogText.line(message));
        command.getErr().flush();
    }

    /** What {@code --version} prints. */
    static final class VersionLine implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Dunlin " + Version.NUMBER};
        }
    }
}
