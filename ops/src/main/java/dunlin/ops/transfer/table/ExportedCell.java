package dunlin.ops.transfer.table;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.value.Utf8;
import java.util.List;

/**
 * An id or attributes in a table that {@code export} writes. An apostrophe goes before text that a spreadsheet would
 * run as a formula, and bytes that are no text go as base64. Cells of other tables are taken as they stand.
 */
final class ExportedCell {
    private static final String BINARY = "base64:";
    private static final String GUARDED = "'=+-@\uFF1D\uFF0B\uFF0D\uFF20";

    private ExportedCell() {}

    /** Whether these are the columns of an exported table. */
    static boolean marks(Columns columns) {
        return columns.find(List.of(CarriedSettings.FIELD)) >= 0;
    }

    static String encode(Bytes value) {
        String text = Utf8.text(value).orElse(null);
        // Programs drop a NUL, and white space at the end of a cell.
        if (text == null || text.indexOf(0) >= 0 || !text.equals(text.stripTrailing())) {
            return BINARY + Utf8.toBase64(value);
        }
        boolean guarded = text.isEmpty()
                || GUARDED.indexOf(text.charAt(0)) >= 0
                || Character.isWhitespace(text.charAt(0))
                || text.startsWith(BINARY);
        return guarded ? "'" + text : text;
    }

    static Bytes decode(String cell) {
        if (cell.startsWith(BINARY)) {
            return Utf8.fromBase64(cell.substring(BINARY.length()));
        }
        return Bytes.utf8(cell.startsWith("'") ? cell.substring(1) : cell);
    }
}
