package dunlin.node;

import java.util.regex.Pattern;

/** Makes text fit to print. Messages of libraries quote JDBC URLs, and many messages quote what a user sent. */
final class LogText {
    /** Runs to the next parameter, not the next space: a password may have been typed without encoding. */
    private static final Pattern PASSWORD_PARAMETER = Pattern.compile("(?i)(password=)[^&\\r\\n]*");

    private static final Pattern PASSWORD_BEFORE_HOST = Pattern.compile("(//[^/:@\\s]*+:)[^\\s?]*@");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]+");

    private LogText() {}

    /** One line, without passwords. */
    static String line(String text) {
        String hidden = PASSWORD_PARAMETER.matcher(text).replaceAll("$1***");
        hidden = PASSWORD_BEFORE_HOST.matcher(hidden).replaceAll("$1***@");
        return CONTROL.matcher(hidden).replaceAll(" ");
    }
}
