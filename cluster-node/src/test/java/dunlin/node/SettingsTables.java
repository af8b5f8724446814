package dunlin.node;

import static java.util.stream.Collectors.joining;

import dunlin.node.usage.JvmProperties;
import dunlin.node.usage.Setting;
import dunlin.node.usage.Variables;
import dunlin.ops.command.client.ClientCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Renders the tables of docs/settings.md from what the program itself knows. */
final class SettingsTables {
    private static final Pattern WITH_DEFAULT = Pattern.compile("(.*) Default: (.*?)\\.?");
    private static final Pattern CODE = Pattern.compile(
            "(?<![\\w`-])(--[a-z][a-z-]*|DUNLIN_\\w+|(jdbc|https?|rediss?):[^\\s,]*[^\\s,.](\\.\\.\\.)?)");

    private SettingsTables() {}

    static String render() {
        List<CommandSpec> commands = Main.commandLine(Map.of()).getSubcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .filter(command -> !rows(command).isEmpty())
                .toList();
        List<CommandSpec> clients =
                commands.stream().filter(SettingsTables::isClient).toList();
        List<String> shared = new ArrayList<>(rows(clients.getFirst()));
        clients.forEach(client -> shared.retainAll(rows(client)));

        List<String> sections = new ArrayList<>();
        for (CommandSpec command : commands) {
            if (!isClient(command)) {
                sections.add(section("## " + usage(command), summary(command), rows(command)));
            }
        }
        sections.add(section("## Client commands", "Each of these asks a node over HTTP, and takes:", shared));
        for (CommandSpec client : clients) {
            List<String> own = new ArrayList<>(rows(client));
            own.removeAll(shared);
            sections.add(section("### " + usage(client), summary(client), own));
        }
        sections.add("## Other variables\n\n" + table("Variable", "", Variables.OTHERS));
        sections.add("## Properties\n\n" + table("In `DUNLIN_JAVA_OPTS`", "-D", JvmProperties.settings()));
        return String.join("\n", sections);
    }

    private static boolean isClient(CommandSpec command) {
        return command.userObject() instanceof ClientCommand;
    }

    private static String usage(CommandSpec command) {
        return Stream.concat(
                        Stream.of(command.name()),
                        command.positionalParameters().stream().map(PositionalParamSpec::paramLabel))
                .collect(joining(" ", "`", "`"));
    }

    private static String summary(CommandSpec command) {
        return Stream.of(command.usageMessage().description()).limit(1).collect(joining());
    }

    private static String section(String heading, String summary, List<String> rows) {
        String table = "| Flag | Variable | Default | Meaning |\n| --- | --- | --- | --- |\n" + String.join("", rows);
        return heading + "\n" + (summary.isEmpty() ? "" : "\n" + summary + "\n") + (rows.isEmpty() ? "" : "\n" + table);
    }

    private static List<String> rows(CommandSpec command) {
        return command.options().stream()
                .filter(Variables::hasVariable)
                .map(SettingsTables::row)
                .toList();
    }

    private static String row(OptionSpec option) {
        String description = String.join(" ", option.description());
        Matcher parts = WITH_DEFAULT.matcher(description);
        boolean takesValue = option.arity().max() > 0;
        return row(
                "`" + option.longestName() + (takesValue ? " " + option.paramLabel() : "") + "`",
                "`" + Variables.nameOf(option) + "`",
                parts.matches() ? prose(parts.group(2)) : takesValue ? "" : "false",
                prose(parts.matches() ? parts.group(1) : description));
    }

    private static String table(String heading, String prefix, List<Setting> settings) {
        return row(heading, "Default", "Meaning")
                + row("---", "---", "---")
                + settings.stream()
                        .map(each -> row("`" + prefix + each.name() + "`", each.byDefault(), prose(each.meaning())))
                        .collect(joining());
    }

    private static String row(String... cells) {
        return Stream.of(cells).map(cell -> cell.replace("|", "\\|")).collect(joining(" | ", "| ", " |\n"));
    }

    private static String prose(String text) {
        return CODE.matcher(text.replaceFirst("(?<!\\.)\\.$", "")).replaceAll("`$1`");
    }
}
