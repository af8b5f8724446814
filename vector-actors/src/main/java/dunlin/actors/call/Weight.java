package dunlin.actors.call;

import dunlin.diskann.Bytes;
import dunlin.persistence.format.Parts;
import dunlin.service.Operation;
import dunlin.service.Write;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What operations take on the heap and in a batch.
 *
 * @param needsRoom whether they store anything, and so are refused when memory or disk is short
 * @param drops whether they delete a set
 */
public record Weight(int elements, long bytes, boolean needsRoom, boolean drops) {
    public static final Weight NONE = new Weight(0, 0, false, false);

    private static final long BATCH_BYTES = 2 << 20;

    /** What an operation takes on the heap besides its own bytes. */
    private static final int OVERHEAD = 256;

    public static Weight of(List<Call<?>> calls) {
        Weight sum = NONE;
        for (Call<?> call : calls) {
            sum = sum.plus(of(call.operation()));
        }
        return sum;
    }

    public Weight plus(Weight more) {
        return new Weight(
                elements + more.elements, bytes + more.bytes, needsRoom || more.needsRoom, drops || more.drops);
    }

    /** Whether a batch of this weight takes no more. A drop ends one, so that its memory is free for the next. */
    public boolean fillsBatch(int mostElements) {
        return drops || elements >= mostElements || bytes >= BATCH_BYTES;
    }

    private static Weight of(Operation<?> operation) {
        return switch (operation) {
            case Write.Put put -> storing(put.elements(), Weight::bytesOf);
            case Write.Fill fill -> storing(fill.elements(), Parts::bytesOf);
            case Write.SetAttributes set ->
                new Weight(0, OVERHEAD + lengthOf(set.name()) + lengthOf(set.attributes()), true, false);
            case Write.Create _, Write.Stage _ -> new Weight(0, OVERHEAD, true, false);
            case Write.Drop _, Write.Adopt _, Write.DropEmpty _ -> new Weight(0, OVERHEAD, false, true);
            default -> new Weight(0, OVERHEAD, false, false);
        };
    }

    private static <T> Weight storing(List<T> elements, ToLongFunction<T> bytes) {
        return new Weight(
                elements.size(), OVERHEAD + elements.stream().mapToLong(bytes).sum(), true, false);
    }

    private static long bytesOf(Write.NewElement element) {
        long vector = (long) element.vector().dimensions() * Float.BYTES;
        return vector + lengthOf(element.name()) + lengthOf(element.attributes());
    }

    private static long lengthOf(@Nullable Bytes bytes) {
        return bytes == null ? 0 : bytes.length();
    }
}
