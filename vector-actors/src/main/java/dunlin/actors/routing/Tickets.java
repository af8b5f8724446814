package dunlin.actors.routing;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Request;
import dunlin.persistence.jdbc.Receipts;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Numbers the batches that this node sends to others, and knows which may still be sent again. Any thread may call. */
public final class Tickets {
    private final long node;
    private final NavigableSet<Long> open = new TreeSet<>();
    private long next;

    public Tickets(long node) {
        this.node = node;
    }

    /** Gives a request its ticket, unless it has one. That stays open until the request has ended. */
    synchronized Receipts.Ticket ticketOf(Request request) {
        if (request.ticket() == null) {
            long number = next++;
            open.add(number);
            request.setTicket(new Receipts.Ticket(node, number));
            var _ = request.ended.whenComplete((_, _) -> close(number));
        }
        return requireNonNull(request.ticket());
    }

    private synchronized void close(long number) {
        open.remove(number);
    }

    /** Every number below this one is closed. */
    public synchronized long settled() {
        return open.isEmpty() ? next : open.first();
    }
}
