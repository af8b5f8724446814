package dunlin.actors;

import dunlin.diskann.Bytes;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;

/** Calls on one set that run in order, with nothing in between. */
record Request(List<Call<?>> calls, int elements, long bytes) {
    /** What an operation or an element takes on the heap besides its own bytes. */
    private static final int OVERHEAD = 256;

    static Request of(List<Call<?>> calls) {
        int elements = 0;
        long bytes = 0;
        for (Call<?> call : calls) {
            bytes += OVERHEAD;
            if (call.operation() instanceof Write.Put put) {
                elements += put.elements().size();
                for (Write.NewElement element : put.elements()) {
                    Bytes attributes = element.attributes();
                    bytes += element.name().length()
                            + (long) element.vector().dimensions() * Float.BYTES
                            + (attributes == null ? 0 : attributes.length());
                }
            } else if (call.operation() instanceof Write.SetAttributes set) {
                bytes += set.name().length() + set.attributes().length();
            }
        }
        return new Request(calls, elements, bytes);
    }

    /** Whether it does not matter what the set holds. */
    boolean startsWithDrop() {
        return !calls.isEmpty() && calls.getFirst().operation() instanceof Write.Drop;
    }

    boolean drops() {
        return calls.stream().anyMatch(call -> call.operation() instanceof Write.Drop);
    }

    boolean needsRoom() {
        return calls.stream()
                .map(Call::operation)
                .anyMatch(op ->
                        op instanceof Write.Put || op instanceof Write.Create || op instanceof Write.SetAttributes);
    }

    void fail(Refusal refusal) {
        calls.forEach(call -> call.result().completeExceptionally(refusal));
    }
}
