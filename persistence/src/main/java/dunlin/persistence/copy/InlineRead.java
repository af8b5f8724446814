package dunlin.persistence.copy;

import dunlin.persistence.SetSettings;
import java.util.function.Consumer;

/**
 * A read between the changes of one batch.
 *
 * @param after how many of the changes it sees
 * @param settings as they are at its place in the batch
 * @param now the time at which the batch was planned, so that its reads and writes agree on what has expired
 * @param reader must not keep the view, and need not close it
 */
public record InlineRead(int after, SetSettings settings, long now, Consumer<ReadView> reader) {}
