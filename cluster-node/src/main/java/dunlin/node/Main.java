package dunlin.node;

import dunlin.node.log.LogLine;
import dunlin.node.log.LogText;
import dunlin.node.log.Logging;
import dunlin.node.log.Secrets;
import dunlin.node.log.StandardStreams;
import dunlin.node.settings.Size;
import dunlin.node.usage.HelpCommand;
import dunlin.node.usage.JvmProperties;
import dunlin.node.usage.LauncherCommand;
import dunlin.node.usage.Mistakes;
import dunlin.node.usage.Variables;
import dunlin.ops.command.OperatorCommands;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.StartFailure;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.RunLast;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Whatever stops a command from starting ends as one line on standard error. */
@Command(
        name = "dunlin",
        description = "A vector database that speaks Redis vector sets and HTTP.",
        synopsisSubcommandLabel = "COMMAND",
        commandListHeading = "%nCommands:%n",
        footer = {"", "dunlin help COMMAND shows a command's flags, and docs/settings.md lists every setting."})
public final class Main {
    /** What a refusal starts with, as text. */
    static final String REFUSAL = "dunlin: ";

    private static final int FAILED = 1;
    private static final int BAD_USAGE = 2;

    private final Variables variables;
    private final JvmProperties properties;

    private Main(Variables variables, JvmProperties properties) {
        this.variables = variables;
        this.properties = properties;
    }

    public static void main(String[] arguments) {
        new Secrets(System.getenv(), List.of(arguments)).install();
        String name = arguments.length == 0 ? "" : arguments[0];
        if (name.equals("serve")) {
            VectorModule.load();
        }
        boolean runsNodes = name.equals("serve") || name.equals("cluster");
        if (!runsNodes) {
            StandardStreams.logToStandardError();
        }
        CommandLine commands = commandLine(System.getenv(), System.getProperties());
        if (runsNodes) {
            // Help and refusals keep the real streams.
            commands.setOut(commands.getOut()).setErr(commands.getErr());
            StandardStreams.divertToLog();
        }
        System.exit(commands.execute(arguments));
    }

    static CommandLine commandLine(Map<String, String> environment) {
        return commandLine(environment, new Properties());
    }

    static CommandLine commandLine(Map<String, String> environment, Properties properties) {
        var main = new Main(new Variables(environment), new JvmProperties(properties));
        var commands = new CommandLine(main)
                .addSubcommand(new ServeCommand(environment))
                .addSubcommand(new ClusterCommand(environment));
        OperatorCommands.all(environment).forEach(commands::addSubcommand);
        LauncherCommand.all(main.properties.isCheckout()).forEach(commands::addSubcommand);
        commands.addSubcommand(new HelpCommand());
        completeHelp(commands.getCommandSpec());
        commands.getSubcommands().values().forEach(each -> Variables.fixSwitches(each.getCommandSpec()));
        return commands.registerConverter(Size.class, Size::parse)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(30)
                .setDefaultValueProvider(main.variables)
                .setExecutionStrategy(main::execute)
                .setParameterExceptionHandler((problem, _) -> main.badUsage(problem))
                .setExecutionExceptionHandler((problem, command, _) -> failed(problem, command));
    }

    /** Gives a command, and those under it, the help that all share. */
    private static void completeHelp(CommandSpec command) {
        if (command.findOption("--help") == null) {
            command.addOption(OptionSpec.builder("-h", "--help")
                    .usageHelp(true)
                    .description("Shows this help.")
                    .build());
        }
        command.version("Dunlin " + Version.NUMBER)
                .addOption(OptionSpec.builder("-V", "--version")
                        .versionHelp(true)
                        .description("Shows the version.")
                        .build());
        if (command.userObject() instanceof ClientCommand) {
            String own = String.join("%n", command.usageMessage().footer());
            command.usageMessage()
                    .footer(
                            own.isEmpty() ? "" : own + "%n",
                            "Each flag is also a variable, such as DUNLIN_URL. DUNLIN_API_KEY is the key to show the node.");
        }
        command.subcommands().values().forEach(each -> completeHelp(each.getCommandSpec()));
    }

    private int execute(ParseResult parsed) {
        // picocli overlooks these when help is asked for, as in "dunlin srve --help".
        for (ParseResult level = parsed; level != null; level = level.subcommand()) {
            if (!level.unmatched().isEmpty()) {
                throw new UnmatchedArgumentException(level.commandSpec().commandLine(), level.unmatched());
            }
        }
        if (CommandLine.printHelpIfRequested(parsed)) {
            return 0;
        }
        CommandLine command = parsed.asCommandLineList().getLast();
        if (!parsed.hasSubcommand()) {
            command.usage(command.getErr());
            return BAD_USAGE;
        }
        var objection = variables.objection(command).or(properties::objection);
        if (objection.isPresent() && !(command.getCommand() instanceof HelpCommand)) {
            refuse(command, objection.get() + " (see docs/settings.md)");
            return BAD_USAGE;
        }
        return new RunLast().execute(parsed);
    }

    private int badUsage(ParameterException problem) {
        CommandLine command = problem.getCommandLine();
        String mistake = problem instanceof UnmatchedArgumentException unknown
                        && !unknown.getUnmatched().isEmpty()
                ? Mistakes.of(unknown.getUnmatched().getFirst(), command)
                : problem.getMessage() + variables.blame(problem);
        refuse(command, mistake + " (see " + command.getCommandSpec().qualifiedName() + " --help)");
        return BAD_USAGE;
    }

    private static int failed(Exception problem, CommandLine command) {
        boolean expected = problem instanceof StartFailure || problem instanceof CommandFailure;
        String cause = String.valueOf(problem.getMessage());
        if (command.getCommand() instanceof ClientCommand) {
            refuse(command, expected ? cause : command.getCommandName() + " failed: " + problem);
            return FAILED;
        }
        LoggerFactory.getLogger(Main.class).debug("The node failed", problem);
        String message = expected ? cause : "the node failed: " + problem + " (--log-level debug shows where)";
        switch (Logging.format()) {
            case TEXT -> refuse(command, message);
            case JSON ->
                print(
                        command,
                        LogLine.now("ERROR", Main.class, message, List.of()).json());
        }
        return FAILED;
    }

    private static void refuse(CommandLine command, String message) {
        print(command, REFUSAL + LogText.line(message) + "\n");
    }

    private static void print(CommandLine command, String line) {
        command.getErr().print(line);
        command.getErr().flush();
    }
}
