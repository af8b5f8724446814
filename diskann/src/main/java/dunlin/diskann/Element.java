package dunlin.diskann;

import org.jspecify.annotations.Nullable;

/** An element as it was read. The revision and the vector are null unless the {@link Detail} asked for them. */
public record Element(
        Bytes name, @Nullable Revision revision, @Nullable Vector vector) {}
