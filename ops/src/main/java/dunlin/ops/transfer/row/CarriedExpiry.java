package dunlin.ops.transfer.row;

import java.time.DateTimeException;
import java.time.Instant;
import java.util.OptionalLong;

/** When an element expires, as it travels with its row. The name keeps it apart from any attribute of a user's. */
public final class CarriedExpiry {
    public static final String FIELD = "dunlinExpiresAt";

    private CarriedExpiry() {}

    /** Empty for a row that does not expire. */
    public static String format(Row row) {
        return row.expiresAt().isPresent()
                ? Instant.ofEpochMilli(row.expiresAt().getAsLong()).toString()
                : "";
    }

    public static OptionalLong parse(String text) {
        try {
            return text.isEmpty()
                    ? OptionalLong.empty()
                    : OptionalLong.of(Instant.parse(text).toEpochMilli());
        } catch (DateTimeException | ArithmeticException _) {
            throw new Misfit(FIELD + " is " + Quoted.of(text) + ", not a time such as 2030-01-31T09:30:00Z");
        }
    }
}
