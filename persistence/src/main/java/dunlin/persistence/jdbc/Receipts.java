package dunlin.persistence.jdbc;

import dunlin.diskann.Bytes;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * The results of batches that one node sent to another, committed with their events, so that a retry applies nothing
 * twice. A sender reports which of its batches are settled. A copy of one of those that turns up late is refused, which
 * is why their receipts can go.
 */
public final class Receipts {
    private static final String STILL_OPEN = " FROM cluster_node WHERE id = ? AND settled <= ?";

    private final Database database;

    /** Names a batch. Each sender counts up. */
    public record Ticket(long sender, long batch) {}

    /** A batch and what its sender is to be told. */
    public record Receipt(Ticket ticket, Bytes results) {}

    Receipts(Database database) {
        this.database = database;
    }

    public Optional<Bytes> find(Ticket ticket) {
        return database
                .read(sql -> sql.list(
                        "SELECT results FROM batch_receipt WHERE sender = ? AND batch = ?",
                        row -> Bytes.wrap(Sql.bytes(row, 1)),
                        ticket.sender(),
                        ticket.batch()))
                .stream()
                .findFirst();
    }

    /** False once the sender has gone, or has stopped waiting for this batch. */
    public boolean isOpen(Ticket ticket) {
        return database.read(sql -> sql.number("SELECT 1" + STILL_OPEN, ticket.sender(), ticket.batch())) == 1;
    }

    /** Deletes the receipts below a number that the sender reported as settled some time ago. */
    public void prune(long sender, long settled) {
        database.write(sql -> sql.update("DELETE FROM batch_receipt WHERE sender = ? AND batch < ?", sender, settled));
    }

    /** Inserts all, or none if one of the batches has a receipt already or is not open. */
    static boolean insert(Sql sql, List<Receipt> receipts) throws SQLException {
        for (int i = 0; i < receipts.size(); i++) {
            Ticket ticket = receipts.get(i).ticket();
            String insert = "INSERT INTO batch_receipt (sender, batch, results) SELECT id, ?, ?" + STILL_OPEN
                    + " ON CONFLICT DO NOTHING";
            if (sql.update(insert, ticket.batch(), receipts.get(i).results().array(), ticket.sender(), ticket.batch())
                    == 0) {
                delete(sql, receipts.subList(0, i));
                return false;
            }
        }
        return true;
    }

    static void delete(Sql sql, List<Receipt> receipts) throws SQLException {
        for (Receipt receipt : receipts) {
            sql.update(
                    "DELETE FROM batch_receipt WHERE sender = ? AND batch = ?",
                    receipt.ticket().sender(),
                    receipt.ticket().batch());
        }
    }
}
