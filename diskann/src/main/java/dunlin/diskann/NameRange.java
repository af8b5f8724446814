package dunlin.diskann;

import org.jspecify.annotations.Nullable;

/** A range of element names. A null end is open. */
public record NameRange(
        @Nullable Bytes from,
        boolean fromInclusive,
        @Nullable Bytes to,
        boolean toInclusive) {
    public static final NameRange ALL = new NameRange(null, true, null, true);

    public static NameRange after(Bytes name) {
        return new NameRange(name, false, null, true);
    }
}
