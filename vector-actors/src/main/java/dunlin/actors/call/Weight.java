package dunlin.actors.call;

import dunlin.diskann.Bytes;
import dunlin.persistence.format.Parts;
import dunlin.service.Operation;
import dunlin.service.Write;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What operations take in a batch.
 *
 * @param needsRoom whether they store anything, and so are refused when memory or disk is short
 * @param drops whether they delete a set
 */
public record Weight(int elements, long bytes, boolean needsRoom, boolean drops) {
    public static final Weight NONE = new Weight(0, 0, false, false);

    private static final long BATCH_BYTES = 2 << 20;

    /** What an operation counts for besides its own bytes. */
    private static final int OVERHEAD = 256;

    /** The calls, futures and outcomes of an operation, from its parser to its reply. */
    private static final int OPERATION_HEAP_BYTES = 768;

    /** The objects of an element in the operation, the plan, the event and the result. */
    private static final int ELEMENT_HEAP_BYTES = 512;

    /** An operation's bytes are held as it was parsed, in the parts of its event or message, and in that as a whole. */
    private static final int COPIES = 3;

    private static final Weight NO_ROOM = new Weight(0, OVERHEAD, false, false);

    public static Weight of(List<Call<?>> calls) {
        Weight sum = NONE;
        for (Call<?> call : calls) {
            sum = sum.plus(of(call.operation()));
        }
        return sum;
    }

    /** The most heap that calls take on their way through a batch, without the results of reads. */
    static long heapBytes(List<Call<?>> calls) {
        long sum = 0;
        for (Call<?> call : calls) {
            Weight weight = of(call.operation());
            sum += OPERATION_HEAP_BYTES
                    + (long) ELEMENT_HEAP_BYTES * weight.elements
                    + COPIES * (weight.bytes - OVERHEAD);
            sum += namesOf(call.operation()).stream()
                    .mapToLong(name -> ELEMENT_HEAP_BYTES / 2 + COPIES * lengthOf(name))
                    .sum();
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
            case Write.Replace replace -> {
                Weight removal = new Weight(0, replace.filter().text().length(), false, false);
                yield replace.put().elements().isEmpty()
                        ? NO_ROOM.plus(removal)
                        : of(replace.put()).plus(removal);
            }
            case Write.Merge merge -> new Weight(merge.names().size(), OVERHEAD + lengthOf(merge.patch()), true, false);
            case Write.Fill fill -> storing(fill.elements(), Parts::bytesOf);
            case Write.Replay replay -> storing(replay.changes(), Parts::bytesOf);
            case Write.SetAttributes set ->
                new Weight(0, OVERHEAD + lengthOf(set.name()) + lengthOf(set.attributes()), true, false);
            case Write.Create _, Write.Stage _ -> new Weight(0, OVERHEAD, true, false);
            case Write.Drop _, Write.Adopt _, Write.Switch _, Write.DropEmpty _ -> new Weight(0, OVERHEAD, false, true);
            default -> NO_ROOM;
        };
    }

    /** The names that an operation carries without their elements. */
    private static List<Bytes> namesOf(Operation<?> operation) {
        return operation instanceof Write.Remove remove
                ? remove.names()
                : operation instanceof Write.Merge merge ? merge.names() : List.of();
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
