package dunlin.node.log;

import java.util.regex.Pattern;

/** Makes text fit to print. Messages of libraries quote JDBC URLs, and many messages quote what a user sent. */
public final class LogText {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]+");

    private LogText() {}

    /** One line, without secrets. */
    public static String line(String text) {
        return CONTROL.matcher(Secrets.hide(text)).replaceAll(" ");
    }
}
