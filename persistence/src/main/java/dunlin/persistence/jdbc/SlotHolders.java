package dunlin.persistence.jdbc;

import dunlin.persistence.database.Database;
import java.util.List;

/** Reads who holds the slots that have sets. */
public record SlotHolders(Database database) {
    /** @param owner {@link Slots#NOBODY} for none */
    public record Holding(int slot, long owner) {}

    /** It reads an index of all sets, so it is not for every tick. */
    public List<Holding> read() {
        return database.read(sql -> sql.list(
                "SELECT v.slot, COALESCE(s.node, " + Slots.NOBODY + ")"
                        + " FROM (SELECT DISTINCT slot FROM vector_set WHERE NOT deleted) v"
                        + " LEFT JOIN slot_owner s ON s.slot = v.slot",
                row -> new Holding(row.getInt(1), row.getLong(2))));
    }
}
