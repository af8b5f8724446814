package dunlin.actors.routing;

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

    synchronized Receipts.Ticket issue() {
        open.add(next);
        return new Receipts.Ticket(node, next++);
    }

    synchronized void close(Receipts.Ticket ticket) {
        open.remove(ticket.batch());
    }

    /** Every number below this one is closed. */
    public synchronized long settled() {
        return open.isEmpty() ? next : open.first();
    }
}
