package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Each command of the release is still there, with its flags and their defaults, as its help gives them. */
final class Flags {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z]+)  ");

    /** A flag's lines: its own, and those that are indented further. */
    private static final Pattern FLAG = Pattern.compile("(?m)^  (?:(-\\w), |    )(--[\\w-]+)(=?).*(\\n {8,}.*)*");

    /** A default of several words is a description, which may be reworded. */
    private static final Pattern DEFAULT = Pattern.compile("Default:\\s+(\\S+)\\.$");

    private Flags() {}

    static String check(Trial trial) {
        List<String> commands = COMMAND.matcher(help(trial.released(), trial.folder(), "--help"))
                .results()
                .map(command -> command.group(1))
                .toList();
        assertThat(commands).contains("serve", "restore");
        Differences differences = new Differences();
        int count = 0;
        for (String command : commands) {
            var asked = CompletableFuture.supplyAsync(
                    () -> flags(help(trial.released(), trial.folder(), "help", command)), Thread::startVirtualThread);
            JsonNode current = flags(help(trial.current(), trial.folder(), "help", command));
            differences.compare(command, asked.join(), current);
            count += asked.join().size();
        }
        differences.requireNone();
        return "%d flags of %d commands".formatted(count, commands.size());
    }

    private static String help(Build build, Path folder, String... arguments) {
        Build.Exit exit = build.run(folder, Map.of(), List.of(arguments));
        assertThat(exit.status()).as(exit.output()).isZero();
        return exit.output();
    }

    private static JsonNode flags(String help) {
        ObjectNode flags = Http.JSON.createObjectNode();
        FLAG.matcher(help).results().forEach(lines -> {
            ObjectNode flag = flags.putObject(lines.group(2))
                    .put("takes a value", !lines.group(3).isEmpty());
            if (lines.group(1) != null) {
                flag.put("short form", lines.group(1));
            }
            Matcher usual = DEFAULT.matcher(lines.group());
            if (usual.find()) {
                flag.put("default", usual.group(1));
            }
        });
        assertThat(flags.has("--help")).as(help).isTrue();
        return flags;
    }
}
