package dunlin.node.usage;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Says what is wrong with a word that a command does not take, and what may have been meant. */
public final class Mistakes {
    private Mistakes() {}

    public static String of(String word, CommandLine command) {
        if (word.startsWith("-")) {
            // What follows the name may be a secret.
            return ofFlag(word.replaceFirst("(?s)=.*", ""), command);
        }
        return command.getParent() == null
                ? ofCommand(word, command)
                : "'" + word + "' is one argument too many for " + command.getCommandName();
    }

    private static String ofCommand(String word, CommandLine top) {
        if (LauncherCommand.isOfCheckout(word)) {
            return word + " works only in a checkout of the source, as ./dunlin " + word;
        }
        List<String> names = new ArrayList<>(top.getSubcommands().keySet());
        names.add("--version");
        return "unknown command '" + word + "'" + Spelling.hint(word, names);
    }

    private static String ofFlag(String flag, CommandLine command) {
        CommandLine top = command.getCommandSpec().root().commandLine();
        List<String> owners = top.getSubcommands().values().stream()
                .filter(other -> flagsOf(other).contains(flag))
                .map(CommandLine::getCommandName)
                .toList();
        if (!owners.isEmpty()) {
            return flag + " is a flag of " + String.join(", ", owners)
                    + (command.getParent() == null
                            ? ", and goes after the command"
                            : ", not of " + command.getCommandName());
        }
        String variable = Variables.nameOf(flag);
        if (Variables.OTHERS.stream().map(Setting::name).anyMatch(variable::equals)) {
            return "unknown flag " + flag + "; set the variable " + variable;
        }
        return "unknown flag " + flag + Spelling.hint(flag, flagsOf(command));
    }

    private static List<String> flagsOf(CommandLine command) {
        return command.getCommandSpec().options().stream()
                .map(OptionSpec::longestName)
                .toList();
    }
}
