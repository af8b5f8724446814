package dunlin.node.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The keys and passwords that a process was given, which nothing it prints may show. They are hidden by value, since a
 * driver may quote any piece of a URL, and also wherever text has the shape of a URL with a password.
 */
public final class Secrets {
    private static final String MASK = "***";
    private static final Pattern SECRET_VARIABLE =
            Pattern.compile("DUNLIN_(API_KEY|READ_KEY|\\w*PASSWORD)|AWS_SECRET_ACCESS_KEY|AWS_SESSION_TOKEN");
    private static final Pattern SECRET_FLAG = Pattern.compile("--[a-z-]*password");

    /** Runs to the next parameter, not the next space: a password may have been typed without encoding. */
    private static final Pattern PASSWORD_PARAMETER = Pattern.compile("(?i)(password=)([^&\\r\\n]*)");

    private static final Pattern PASSWORD_BEFORE_HOST = Pattern.compile("(//[^/:@\\s]*+:)([^\\s?]*)@");

    /** A shorter secret is hidden only as a whole word, or a password of "postgres" would garble "postgresql". */
    private static final int UNMISTAKABLE_LENGTH = 12;

    private static volatile Secrets ofProcess = new Secrets(Map.of(), List.of());

    private final List<Pattern> values;

    public Secrets(Map<String, String> environment, List<String> arguments) {
        List<String> found = new ArrayList<>();
        environment.forEach((name, value) -> {
            if (SECRET_VARIABLE.matcher(name).matches()) {
                found.add(value);
            } else if (name.startsWith("DUNLIN_")) {
                found.addAll(passwordsIn(value));
            }
        });
        String previous = "";
        for (String argument : arguments) {
            found.addAll(SECRET_FLAG.matcher(previous).matches() ? List.of(argument) : passwordsIn(argument));
            previous = argument;
        }
        values = found.stream()
                .flatMap(String::lines)
                .map(String::strip)
                .filter(value -> !value.isEmpty())
                .distinct()
                // One secret may be a part of another.
                .sorted(Comparator.comparingInt(String::length).reversed())
                .map(Secrets::patternOf)
                .toList();
    }

    /** Makes these the secrets that {@link #hide} knows. */
    public void install() {
        ofProcess = this;
    }

    static String hide(String text) {
        return ofProcess.hiddenIn(text);
    }

    String hiddenIn(String text) {
        String hidden = text;
        for (Pattern value : values) {
            hidden = value.matcher(hidden).replaceAll(MASK);
        }
        hidden = PASSWORD_PARAMETER.matcher(hidden).replaceAll("$1" + MASK);
        return PASSWORD_BEFORE_HOST.matcher(hidden).replaceAll("$1" + MASK + "@");
    }

    private static List<String> passwordsIn(String url) {
        return Stream.of(PASSWORD_PARAMETER, PASSWORD_BEFORE_HOST)
                .flatMap(shape -> shape.matcher(url).results())
                .flatMap(match -> Stream.of(match.group(2), decoded(match.group(2))))
                .toList();
    }

    private static String decoded(String password) {
        try {
            return URLDecoder.decode(password, UTF_8);
        } catch (IllegalArgumentException e) {
            return password;
        }
    }

    private static Pattern patternOf(String value) {
        String literal = Pattern.quote(value);
        return Pattern.compile(
                value.length() < UNMISTAKABLE_LENGTH ? "(?<!\\p{Alnum})" + literal + "(?!\\p{Alnum})" : literal);
    }
}
