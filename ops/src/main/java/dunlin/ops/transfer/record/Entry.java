package dunlin.ops.transfer.record;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One record of a file.
 *
 * @param key what the file keeps it under. That is its id, unless a field gives one
 * @param fields in their order. Whoever gets the entry may change them
 */
public record Entry(@Nullable Value key, Map<String, Value> fields, long position) {}
