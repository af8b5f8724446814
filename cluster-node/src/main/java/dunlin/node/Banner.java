package dunlin.node;

import dunlin.node.log.LogLine;
import dunlin.node.log.Logging;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.slf4j.event.KeyValuePair;

/** What a node or a cluster prints once it is ready, at every log level. As JSON it is one line, with a field for each address. */
final class Banner {
    static final Pattern ADDRESS_LINE = Pattern.compile("(?m)^ {2}(\\w+) +(\\w+://\\S+)$");

    private Banner() {}

    /** Takes the URL of the HTTP port. */
    static String console(String http) {
        return http + "/console/";
    }

    /** @param text a title, and a line with a label for each address */
    static String ofNode(String text) {
        return render(
                text,
                ADDRESS_LINE
                        .matcher(text)
                        .results()
                        .map(line -> new KeyValuePair(fieldName(line.group(1)), line.group(2)))
                        .toList());
    }

    /** @param table the headings, and a row for each node */
    static String ofCluster(String text, List<List<String>> table, String console) {
        List<Map<String, String>> nodes =
                table.stream().skip(1).map(row -> fields(table.getFirst(), row)).toList();
        return render(text, List.of(new KeyValuePair("console", console), new KeyValuePair("nodes", nodes)));
    }

    private static Map<String, String> fields(List<String> headings, List<String> row) {
        Map<String, String> fields = new LinkedHashMap<>();
        for (int column = 0; column < row.size(); column++) {
            fields.put(fieldName(headings.get(column)), row.get(column));
        }
        return fields;
    }

    private static String fieldName(String label) {
        return label.toLowerCase(Locale.ROOT);
    }

    private static String render(String text, List<KeyValuePair> fields) {
        return switch (Logging.format()) {
            case TEXT -> text;
            case JSON ->
                LogLine.now("INFO", Banner.class, text.lines().findFirst().orElseThrow(), fields)
                        .json();
        };
    }
}
