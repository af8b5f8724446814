package dunlin.ops.transfer.table;

import dunlin.ops.transfer.row.Padding;
import java.io.IOException;
import java.io.Reader;
import java.util.HashMap;
import java.util.Map;

/** Keeps the text of the row that is being parsed, since the parser does not tell which spaces it dropped. */
final class RecentText extends Reader {
    private static final int SLACK = 1 << 16;

    private final Reader text;
    private final Dialect dialect;
    private final StringBuilder kept = new StringBuilder();
    private long keptFrom;

    RecentText(Reader text, Dialect dialect) {
        this.text = text;
        this.dialect = dialect;
    }

    /** The spaces around the cells that have no quotes, in the row that starts at a position. Forgets earlier rows. */
    Map<Integer, Padding> paddings(long position) {
        if (position - keptFrom > SLACK) {
            kept.delete(0, (int) (position - keptFrom));
            keptFrom = position;
        }
        Map<Integer, Padding> paddings = new HashMap<>();
        int at = (int) (position - keptFrom);
        for (int column = 0; ; column++) {
            int start = at;
            while (!endsCell(at) && Character.isWhitespace(kept.charAt(at))) {
                at++;
            }
            boolean padded = at > start;
            boolean quoted = dialect.quotes() && !endsCell(at) && kept.charAt(at) == '"';
            for (boolean inQuotes = false; at < kept.length() && (inQuotes || !endsCell(at)); at++) {
                inQuotes ^= quoted && kept.charAt(at) == '"';
            }
            if (!quoted && (padded || (at > start && Character.isWhitespace(kept.charAt(at - 1))))) {
                paddings.put(column, Padding.of(kept.substring(start, at)));
            }
            if (at == kept.length() || kept.charAt(at++) != dialect.delimiter()) {
                return paddings;
            }
        }
    }

    @Override
    public int read(char[] into, int offset, int most) throws IOException {
        int count = text.read(into, offset, most);
        kept.append(into, offset, Math.max(0, count));
        return count;
    }

    @Override
    public void close() {}

    private boolean endsCell(int at) {
        char c = at < kept.length() ? kept.charAt(at) : '\n';
        return c == dialect.delimiter() || c == '\n' || c == '\r';
    }
}
