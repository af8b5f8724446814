package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds docs/settings.md and the program to each other. */
class SettingsPageTest {
    private static final Path ROOT = NodeProcess.projectRoot();
    private static final Path PAGE = ROOT.resolve("docs/settings.md");
    private static final String REWRITE = "mvn -B -q test -pl cluster-node -am -Dtest=SettingsPageTest"
            + " -Dsurefire.failIfNoSpecifiedTests=false -Drewrite";
    private static final String MARKER =
            "<!-- The rest is generated. With JAVA_HOME at a JDK 25: " + REWRITE + " -->\n\n";

    private static final Pattern VARIABLE = Pattern.compile("(DUNLIN_[A-Z_]*[A-Z])\\b");
    private static final Pattern PROPERTY = Pattern.compile(
            "\\.get(?:Property|Long|Integer|Int|Boolean|Duration|String|Bytes)\\(\\s*\"(dunlin\\.[^\"]+)");

    @Test
    void theTablesAreWhatTheProgramTakes() throws IOException {
        String page = Files.readString(PAGE);
        assertThat(page).contains(MARKER);
        String expected = page.substring(0, page.indexOf(MARKER)) + MARKER + SettingsTables.render();
        if (Boolean.getBoolean("rewrite")) {
            Files.writeString(PAGE, expected);
        }
        assertThat(PAGE)
                .as("The program's settings have changed. To rewrite the page, run%n  %s%n", REWRITE)
                .hasContent(expected);
    }

    /** One that is missing would be refused as unknown. */
    @Test
    void everyVariableAndPropertyThatTheCodeNamesIsKnown() throws IOException {
        Set<String> named = new TreeSet<>();
        for (Path source : sources()) {
            String text = Files.readString(source);
            Stream.of(VARIABLE, PROPERTY)
                    .flatMap(pattern -> pattern.matcher(text).results())
                    .forEach(match -> named.add(match.group(1)));
        }
        assertThat(named).contains("DUNLIN_JAVA_OPTS", "dunlin.failover-millis", "dunlin.http.body-timeout");
        named.remove("DUNLIN_VERSION");
        assertThat(Pattern.compile("`(?:-D)?([^`]+)`")
                        .matcher(SettingsTables.render())
                        .results()
                        .map(match -> match.group(1)))
                .as("Make it a flag, or add it to Variables.OTHERS or JvmProperties.RULES")
                .containsAll(named);
    }

    private static List<Path> sources() throws IOException {
        List<Path> sources = new ArrayList<>();
        Stream.of("dunlin", "packaging/dunlin", "packaging/launch.sh", "Dockerfile", "compose.yaml")
                .forEach(file -> sources.add(ROOT.resolve(file)));
        for (String module : List.of("persistence", "vector-actors", "migration", "ops", "cluster-node")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/main/java"))) {
                files.filter(Files::isRegularFile).forEach(sources::add);
            }
        }
        return sources;
    }
}
