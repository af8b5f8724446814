package dunlin.ops.transfer.table;

import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.Decimals.Mark;
import dunlin.ops.transfer.value.JsonText;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the cells of an attribute's column hold. The column decides, so that the title "1984" stays text. */
enum CellType {
    NUMBER("number"),
    COMMA_NUMBER("number"),
    BOOLEAN("boolean"),
    JSON("JSON"),
    TEXT("text");

    /** No zero or plus sign in front, as postal codes and telephone numbers have. */
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

    final String word;

    CellType(String word) {
        this.word = word;
    }

    /**
     * The type that most of these cells have.
     *
     * @param mark that of the file, as far as it is known
     */
    static CellType of(List<String> cells, Mark mark) {
        Set<Mark> sure = cells.stream()
                .filter(cell -> Decimals.hasFraction(cell) && !Decimals.mayBeGrouped(cell))
                .map(Decimals::markOf)
                .collect(Collectors.toSet());
        boolean comma = sure.size() == 1 ? sure.contains(Mark.COMMA) : mark == Mark.COMMA;
        if (cells.stream().anyMatch(cell -> cell.matches("0\\d+"))) {
            return TEXT;
        }
        // With no cell to go by, numbers are taken as numbers, and any other cell still stays text.
        return Stream.of(comma ? COMMA_NUMBER : NUMBER, BOOLEAN, JSON)
                .filter(type -> cells.isEmpty()
                        || 2
                                        * cells.stream()
                                                .filter(cell -> type.toJson(cell) != null)
                                                .count()
                                > cells.size())
                .findFirst()
                .orElse(TEXT);
    }

    /** Null if the cell is not of this type. */
    @Nullable
    String toJson(String cell) {
        String value = cell.strip();
        return switch (this) {
            case NUMBER -> value.indexOf(',') < 0 ? number(value) : null;
            case COMMA_NUMBER -> value.indexOf('.') < 0 ? number(value) : null;
            case BOOLEAN ->
                value.equalsIgnoreCase("true") || value.equalsIgnoreCase("false")
                        ? value.toLowerCase(Locale.ROOT)
                        : null;
            case JSON -> JsonText.isStructure(value) ? value : PythonText.toJson(value);
            case TEXT -> JsonText.quote(cell);
        };
    }

    private static @Nullable String number(String value) {
        String plain = Decimals.plain(value);
        return JSON_NUMBER.matcher(plain).matches() ? plain : null;
    }
}
