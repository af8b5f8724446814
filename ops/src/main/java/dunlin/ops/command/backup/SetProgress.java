package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.node.LongNode;
import dunlin.ops.backup.SavedSet;
import dunlin.ops.command.client.Report;
import java.time.Duration;
import java.util.Locale;

/** Counts the sets that a backup or a restore has done, and prints how far it is. Any thread may call. */
final class SetProgress {
    private static final Duration SPACING = Duration.ofSeconds(2);

    private final Report out;
    private long total;
    private long printedAt = System.nanoTime();
    private String lastNote = "";
    private long moved;
    private long sets;
    private long elements;
    private long bytes;

    SetProgress(Report out) {
        this.out = out;
    }

    /** Counts one more set that is to be done. */
    synchronized void expect() {
        total++;
    }

    static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    synchronized void moved(long partBytes) {
        moved += partBytes;
        lastNote = "";
        if (System.nanoTime() - printedAt > SPACING.toNanos()) {
            printedAt = System.nanoTime();
            out.line(String.format(
                    Locale.ROOT, "  %,d of %s, %s", sets, count(total, "set"), Report.size(LongNode.valueOf(moved))));
        }
    }

    synchronized void done(SavedSet set) {
        sets++;
        elements += set.size();
        bytes += set.bytes();
    }

    /** The same note is not printed twice in a row. */
    synchronized void note(String text) {
        if (!text.equals(lastNote)) {
            lastNote = text;
            out.line(text);
        }
    }

    synchronized String summary() {
        return count(sets, "set") + " (" + count(elements, "element") + ", " + Report.size(LongNode.valueOf(bytes))
                + ")";
    }
}
