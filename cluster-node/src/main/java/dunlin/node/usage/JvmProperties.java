package dunlin.node.usage;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import dunlin.persistence.FaultPoint;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The {@code -Ddunlin.*} properties. The code that reads one would pass over a mistake in silence, or fail late. */
public final class JvmProperties {
    /** The launcher's word on whether it is the one in a checkout of the source. */
    private static final String CHECKOUT = "dunlin.checkout";

    private static final List<Rule> RULES = List.of(
            new Rule(
                    new Setting(
                            "dunlin.failover-millis",
                            "8000",
                            "About how long a running node may fail to answer before it is replaced. At least 1000, and the same on every node"),
                    "a number from 1000 to 999999999",
                    value -> value.matches("[1-9][0-9]{3,8}")),
            new Rule(
                    new Setting(
                            "dunlin.abandon-millis",
                            "120000",
                            "How long an idle snapshot or half-done restore is kept"),
                    "a number from 100 to 999999999",
                    value -> value.matches("[1-9][0-9]{2,8}")),
            new Rule(
                    new Setting(
                            "dunlin.client-lag-millis",
                            "10000",
                            "How long a slow client may hold heap that other requests need"),
                    "a number from 100 to 999999999",
                    value -> value.matches("[1-9][0-9]{2,8}")),
            duration(new Setting("dunlin.http.body-timeout", "30s", "The longest pause within an HTTP body")),
            duration(new Setting("dunlin.http.reply-timeout", "60s", "The longest wait for an HTTP request's outcome")),
            new Rule(
                    new Setting(
                            "dunlin.crashAt",
                            "",
                            "For tests: NAME:N ends the node, as SIGKILL would, the Nth time it reaches that fault point"),
                    "the name of a fault point, with an optional :N",
                    FaultPoint::isSetting),
            new Rule(
                    new Setting(
                            "dunlin.pauseAt",
                            "",
                            "For tests: NAME:MILLIS,... now and then holds a thread at those fault points, for up to that long"),
                    "a list of fault points, each with :MILLIS",
                    value -> Stream.of(value.split(",", -1)).allMatch(FaultPoint::isSetting)));

    private record Rule(Setting setting, String form, Predicate<String> accepts) {}

    private final Properties properties;

    public JvmProperties(Properties properties) {
        this.properties = properties;
    }

    public static List<Setting> settings() {
        return RULES.stream().map(Rule::setting).toList();
    }

    public boolean isCheckout() {
        return Boolean.parseBoolean(properties.getProperty(CHECKOUT));
    }

    /** Refuses a property that nothing reads, or whose value makes no sense. */
    public Optional<String> objection() {
        return properties.stringPropertyNames().stream()
                .filter(name -> name.startsWith("dunlin.") && !name.equals(CHECKOUT))
                .sorted()
                .flatMap(name -> objectionTo(name, properties.getProperty(name, "")).stream())
                .findFirst()
                .or(this::objectionToFile);
    }

    private static Optional<String> objectionTo(String name, String value) {
        for (Rule rule : RULES) {
            if (rule.setting().name().equals(name)) {
                return rule.accepts().test(value)
                        ? Optional.empty()
                        : Optional.of("-D" + name + " must be " + rule.form() + ", not '" + value + "'");
            }
        }
        List<String> known = settings().stream().map(Setting::name).toList();
        return Optional.of("unknown property -D" + name + Spelling.hint(name, known));
    }

    /** Pekko reads the file that this property names, but the node's own settings never come from it. */
    private Optional<String> objectionToFile() {
        String file = properties.getProperty("config.file");
        try {
            return file != null
                            && ConfigFactory.parseFile(new File(file)).root().containsKey("dunlin")
                    ? Optional.of("the dunlin keys in " + file + " would have no effect; use flags or -D properties")
                    : Optional.empty();
        } catch (ConfigException e) {
            return Optional.of("cannot read -Dconfig.file: " + e.getMessage());
        }
    }

    private static Rule duration(Setting setting) {
        return new Rule(setting, "a duration such as 500ms or 30s", JvmProperties::isDuration);
    }

    private static boolean isDuration(String value) {
        try {
            return !ConfigFactory.parseMap(Map.of("value", value))
                    .getDuration("value")
                    .isNegative();
        } catch (ConfigException e) {
            return false;
        }
    }
}
