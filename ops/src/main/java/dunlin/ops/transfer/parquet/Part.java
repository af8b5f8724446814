package dunlin.ops.transfer.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Format;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One file of a data set.
 *
 * @param partition the columns that the names of its folders give, as {@code lang=en} does
 */
public record Part(Path file, String name, Map<String, Value> partition) {
    public static final String MAGIC = "PAR1";

    private static final Pattern DIGITS = Pattern.compile("\\d+");

    /** The Parquet files in a folder and below it, with the numbers in their names in order. */
    public static List<Part> in(Path folder, Notes notes) throws IOException {
        List<Path> files;
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            files = all.filter(Files::isRegularFile)
                    .map(folder::relativize)
                    .filter(file -> !file.toString().matches("(?s)(.*/)?[._].*"))
                    .sorted(Comparator.comparing(Part::sortKey))
                    .toList();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        List<Part> parts = new ArrayList<>();
        for (Path name : files) {
            Path file = folder.resolve(name);
            if (isParquet(file)) {
                parts.add(new Part(file, name.toString(), partition(name)));
            } else {
                notes.example("files that are not Parquet", () -> "Passed over " + file + ", which is not Parquet");
            }
        }
        if (parts.isEmpty()) {
            throw new TransferFailure(folder + ": is a folder with no Parquet file in it");
        }
        return parts;
    }

    /** A file that is named as one counts, so that a damaged part stops the import. */
    private static boolean isParquet(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Format.ofName(file.toString()).equals(Optional.of(Format.PARQUET))
                    || new String(in.readNBytes(MAGIC.length()), ISO_8859_1).equals(MAGIC);
        }
    }

    private static String sortKey(Path file) {
        return DIGITS.matcher(file.toString())
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
    }

    private static Map<String, Value> partition(Path file) {
        Map<String, Value> columns = new LinkedHashMap<>();
        for (int level = 0; level < file.getNameCount() - 1; level++) {
            String[] sides = file.getName(level).toString().split("=", 2);
            if (sides.length == 2) {
                String text = unescape(sides[1]);
                columns.put(
                        unescape(sides[0]),
                        text.equals("__HIVE_DEFAULT_PARTITION__")
                                ? Value.NULL
                                : text.matches("0|-?[1-9]\\d*|true|false") ? new Value.Json(text) : Value.text(text));
            }
        }
        return columns;
    }

    private static String unescape(String text) {
        return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }
}
