package dunlin.actors.shard;

import dunlin.actors.call.Call;
import dunlin.actors.call.RecallToken;
import dunlin.diskann.Bytes;
import dunlin.persistence.format.Parts;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Misrouted;
import dunlin.service.Refusal;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Calls on one set that run in order, with nothing in between.
 *
 * @param forwardable whether it follows its slot to another node. Any other ends as {@link NotOwner}
 * @param ticket of one that has been sent from node to node
 * @param doubtful whether it may have been committed already, under its ticket
 */
public record Request(
        List<Call<?>> calls,
        int elements,
        long bytes,
        boolean forwardable,
        Receipts.@Nullable Ticket ticket,
        boolean doubtful) {
    /** What an operation or an element takes on the heap besides its own bytes. */
    private static final int OVERHEAD = 256;

    /** A client's writes. */
    public static Request of(List<Call<?>> calls) {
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
                bytes += set.name().length()
                        + Objects.requireNonNullElse(set.attributes(), Bytes.EMPTY)
                                .length();
            } else if (call.operation() instanceof Write.Fill fill) {
                elements += fill.elements().size();
                bytes += fill.elements().stream().mapToLong(Parts::bytesOf).sum();
            }
        }
        return new Request(calls, elements, bytes, true, null, false);
    }

    /** For this node's entity only. With no calls, it just has the set loaded and compared with the database. */
    public static Request forThisNode(List<Call<?>> calls) {
        Request sized = of(calls);
        return new Request(calls, sized.elements, sized.bytes, false, null, false);
    }

    public Request withTicket(Receipts.Ticket newTicket) {
        return new Request(calls, elements, bytes, forwardable, newTicket, doubtful);
    }

    public Request inDoubt() {
        return new Request(calls, elements, bytes, forwardable, ticket, ticket != null);
    }

    boolean writes() {
        return calls.stream().anyMatch(call -> call.operation() instanceof Write);
    }

    /** Why it must not start, if its {@link RecallToken} says so. One that may have been committed has to find that out. */
    @Nullable
    Misrouted recalled() {
        RecallToken token =
                doubtful || calls.isEmpty() ? null : calls.getFirst().token();
        return token == null ? null : token.recalled();
    }

    /** Whether it does not matter what the set holds. */
    boolean startsWithDrop() {
        return !calls.isEmpty() && drops(calls.getFirst());
    }

    boolean drops() {
        return calls.stream().anyMatch(call -> drops(call) || call.operation() instanceof Write.DropEmpty);
    }

    private static boolean drops(Call<?> call) {
        return call.operation() instanceof Write.Drop || call.operation() instanceof Write.Adopt;
    }

    boolean needsRoom() {
        return calls.stream()
                .map(Call::operation)
                .anyMatch(op -> op instanceof Write.Put
                        || op instanceof Write.Create
                        || op instanceof Write.SetAttributes
                        || op instanceof Write.Stage
                        || op instanceof Write.Fill);
    }

    public void fail(Refusal refusal) {
        Refusal told = doubtful && refusal.kind() != Refusal.Kind.OUTCOME_UNKNOWN && writes()
                ? new Refusal(
                        Refusal.Kind.OUTCOME_UNKNOWN,
                        null,
                        "the set's node did not answer, so the write may or may not be stored (" + refusal.reason()
                                + ")")
                : refusal;
        calls.forEach(call -> call.result().completeExceptionally(told));
    }

    public void deliver(Wire.Results results) {
        for (int i = 0; i < calls.size(); i++) {
            calls.get(i).deliver(results.getResults(i));
        }
    }

    public void bounce() {
        calls.forEach(call -> call.result().completeExceptionally(new NotOwner()));
    }
}
