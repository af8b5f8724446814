package dunlin.node.usage;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Gives each flag its variable: {@code DUNLIN_RESP_PORT} stands in for {@code --resp-port}. Empty means unset. */
public final class Variables implements IDefaultValueProvider {
    /** Those that stand for no flag. */
    public static final List<Setting> OTHERS = List.of(
            new Setting(
                    "DUNLIN_API_KEY",
                    "",
                    "The key that allows everything. A node asks for it, and a client command shows it"),
            new Setting(
                    "DUNLIN_READ_KEY",
                    "",
                    "A key with which a node allows only reads. A client command shows it if it has no other"),
            new Setting("DUNLIN_JAVA_OPTS", "", "Further flags for the JVM, separated by spaces"),
            new Setting(
                    "DUNLIN_JDK_FOLDERS",
                    "the usual folders",
                    "Where the launcher looks for JDKs after JAVA_HOME and PATH, separated by colons"));

    /** Those of the tests, and two that deployment scripts commonly set for themselves. */
    private static final Pattern NOT_SETTINGS = Pattern.compile("DUNLIN_(TEST_\\w+|HOME|VERSION)");

    /** What Kubernetes gives every pod for a Service whose name starts with dunlin. */
    private static final Pattern SERVICE_LINK = Pattern.compile("DUNLIN(_\\w+)?_("
            + "SERVICE_(HOST|PORT(_\\w+)?)=.*"
            + "|PORT_\\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?=.*"
            + "|PORT=(tcp|udp|sctp)://.*)");

    private final Map<String, String> environment;

    public Variables(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        return argument instanceof OptionSpec option && hasVariable(option) ? valueOf(nameOf(option)) : null;
    }

    private @Nullable String valueOf(String name) {
        String value = environment.getOrDefault(name, "");
        return value.isEmpty() || SERVICE_LINK.matcher(name + "=" + value).matches() ? null : value;
    }

    /** Makes a flag without a value mean true. picocli would take it for the opposite of its variable. */
    public static void fixSwitches(CommandSpec command) {
        // Each is added again, which keeps their order.
        for (OptionSpec option : List.copyOf(command.options())) {
            boolean isSwitch = option.arity().max() == 0 && hasVariable(option);
            command.remove(option)
                    .addOption(
                            isSwitch ? option.toBuilder().fallbackValue("true").build() : option);
        }
    }

    /** Words to add to the message if the bad value came from a variable, and otherwise none. */
    public String blame(ParameterException problem) {
        return problem.getArgSpec() instanceof OptionSpec option
                        && problem.getValue() != null
                        && problem.getValue().equals(defaultValue(option))
                ? ", in " + nameOf(option)
                : "";
    }

    /**
     * Refuses a variable that no command reads. Those of other commands pass, since one shell or container serves for
     * them all.
     */
    public Optional<String> objection(CommandLine command) {
        // The command's own come first, so that they win a tie for the suggestion.
        List<String> known = Stream.of(
                        namesOf(command),
                        OTHERS.stream().map(Setting::name),
                        command.getParent().getSubcommands().values().stream().flatMap(Variables::namesOf))
                .flatMap(names -> names)
                .toList();
        return environment.keySet().stream()
                .filter(name -> name.startsWith("DUNLIN_") && valueOf(name) != null)
                .filter(name ->
                        !known.contains(name) && !NOT_SETTINGS.matcher(name).matches())
                .sorted()
                .findFirst()
                .map(name -> "unknown variable " + name + Spelling.hint(name, known));
    }

    private static Stream<String> namesOf(CommandLine command) {
        return command.getCommandSpec().options().stream()
                .filter(Variables::hasVariable)
                .map(Variables::nameOf);
    }

    /** A DUNLIN_VERSION left by some deployment must not turn every start into --version. */
    public static boolean hasVariable(OptionSpec option) {
        return !option.usageHelp() && !option.versionHelp();
    }

    public static String nameOf(OptionSpec option) {
        return nameOf(option.longestName());
    }

    static String nameOf(String flag) {
        return "DUNLIN_" + flag.replaceFirst("^-+", "").replace('-', '_').toUpperCase(Locale.ROOT);
    }
}
