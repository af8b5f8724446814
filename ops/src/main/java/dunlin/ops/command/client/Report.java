package dunlin.ops.command.client;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.persistence.SetKey;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A command's output. */
public final class Report {
    private static final Duration SPACING = Duration.ofSeconds(1);

    private final PrintWriter out;
    private String lastStage = "";
    private String lastLine = "";
    private long printedAt;

    public Report(PrintWriter out) {
        this.out = out;
    }

    public static String size(JsonNode bytes) {
        double mebibytes = bytes.asDouble() / (1 << 20);
        return mebibytes < 1024
                ? String.format(Locale.ROOT, "%.1f MiB", mebibytes)
                : String.format(Locale.ROOT, "%.1f GiB", mebibytes / 1024);
    }

    /** A name in a reply: its text, or else its bytes as a URL has them. */
    public static String name(JsonNode name) {
        return name.isTextual() ? name.asText() : SetKey.percentEncoded(Api.nameOf(name));
    }

    /** Control characters from a server do not reach the terminal. */
    public void line(String text) {
        out.println(text.replaceAll("\\p{Cc}", "?"));
        out.flush();
    }

    /** Prints at each new stage, and otherwise at most once a second. */
    public void progress(String stage, String text) {
        if (!stage.equals(lastStage) || (!text.equals(lastLine) && System.nanoTime() - printedAt > SPACING.toNanos())) {
            lastStage = stage;
            lastLine = text;
            printedAt = System.nanoTime();
            line(text);
        }
    }

    public void table(List<String> header, Stream<JsonNode> items, Function<JsonNode, List<String>> row) {
        table(Stream.concat(Stream.of(header), items.map(row)).toList());
    }

    /** The first row is the header. */
    public void table(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            line(IntStream.range(0, widths.length)
                    .mapToObj(column -> row.get(column)
                            + " ".repeat(widths[column] - row.get(column).length()))
                    .collect(Collectors.joining("  "))
                    .stripTrailing());
        }
    }
}
