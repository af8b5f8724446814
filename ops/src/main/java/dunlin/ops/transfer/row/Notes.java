package dunlin.ops.transfer.row;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells the user what was decided or passed over, without a line for each of a million rows. */
public final class Notes {
    private static final int EXAMPLES = 5;

    private final Consumer<String> out;
    private final Map<String, Long> counts = new LinkedHashMap<>();

    public Notes(Consumer<String> out) {
        this.out = out;
    }

    public void say(String text) {
        out.accept(text);
    }

    /** Says the first few of a kind, which is a plural such as "repeated ids". */
    public void example(String kind, Supplier<String> text) {
        if (counts.merge(kind, 1L, Long::sum) <= EXAMPLES) {
            say(text.get());
        }
    }

    /** Gives the totals of the kinds that had more cases than were shown. */
    public void finish() {
        counts.forEach((kind, count) -> {
            if (count > EXAMPLES) {
                say(String.format(Locale.ROOT, "There were %,d %s in all", count, kind));
            }
        });
        counts.clear();
    }
}
