package dunlin.node;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Gives each flag its variable: {@code DUNLIN_RESP_PORT} stands in for {@code --resp-port}. Empty means unset. */
final class Variables implements IDefaultValueProvider {
    private final Map<String, String> environment;

    Variables(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        // A DUNLIN_VERSION left by some deployment must not turn every start into --version.
        if (argument instanceof OptionSpec option && !option.usageHelp() && !option.versionHelp()) {
            String value = environment.getOrDefault(nameOf(option), "");
            return value.isEmpty() ? null : value;
        }
        return null;
    }

    /** Words to add to the message if the bad value came from a variable, and otherwise none. */
    String blame(ParameterException problem) {
        return problem.getArgSpec() instanceof OptionSpec option
                        && problem.getValue() != null
                        && problem.getValue().equals(defaultValue(option))
                ? ", in " + nameOf(option)
                : "";
    }

    private static String nameOf(OptionSpec option) {
        return "DUNLIN_" + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
    }
}
