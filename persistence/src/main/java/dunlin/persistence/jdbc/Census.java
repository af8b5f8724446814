package dunlin.persistence.jdbc;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;

import dunlin.persistence.SetKey;
import dunlin.persistence.context.Pages;
import dunlin.persistence.database.Sql;
import dunlin.persistence.format.Manifest;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads all that the tables say about where slots are and where they could go, in a few queries for the whole cluster. */
final class Census {
    /** The rows of partitions, without those of their heads, which have the same family. */
    static final String PARTITIONS = " WHERE family <> 0 AND NOT deleted AND db / " + SetKey.DATABASES + " = 1";

    /**
     * The sets, each with a size above 0. A manifest has an entry for each page, so its length tells the size of a set
     * without any page being read, whichever build wrote it and whether or not the set is loaded.
     */
    private static final String SIZED =
            "WITH sized AS MATERIALIZED (SELECT id, slot, 1 + COALESCE(entries, 0) * " + Pages.BYTES
                    + " AS bytes FROM vector_set LEFT JOIN (SELECT set_id, CAST(MAX(LENGTH(manifest)) AS BIGINT) / "
                    + Manifest.BYTES_PER_PAGE
                    + " AS entries FROM checkpoint GROUP BY 1) AS c ON c.set_id = id WHERE NOT deleted) ";

    private Census() {}

    static List<Slots.Usage> take(Sql sql) throws SQLException {
        Map<Long, List<Long>> owners = groups(sql, "SELECT slot, node FROM slot_owner");
        Map<Long, List<Long>> pins = groups(
                sql, "SELECT p.slot, COALESCE(n.id, -1) FROM slot_pin p LEFT JOIN cluster_node n ON n.name = p.node");
        Map<Long, List<Long>> sizes = groups(sql, SIZED + "SELECT slot, SUM(bytes) FROM sized GROUP BY 1");
        Map<Long, List<Long>> families = groups(sql, "SELECT slot, family FROM vector_set" + PARTITIONS);
        Map<Long, Map<Long, Long>> copies = copies(sql);
        return Stream.of(owners, pins, sizes)
                .flatMap(table -> table.keySet().stream())
                .distinct()
                .sorted()
                .map(slot -> new Slots.Usage(
                        slot.intValue(),
                        sizes.containsKey(slot),
                        sizes.getOrDefault(slot, List.of(0L)).getFirst(),
                        owners.getOrDefault(slot, List.of(Slots.NOBODY)).getFirst(),
                        pins.getOrDefault(slot, List.of(Slots.NOBODY)).getFirst(),
                        families.getOrDefault(slot, List.of()),
                        copies.getOrDefault(slot, Map.of())))
                .toList();
    }

    /** The second column of a query, by its first. */
    static Map<Long, List<Long>> groups(Sql sql, String query) throws SQLException {
        return sql.list(query, row -> Map.entry(row.getLong(1), row.getLong(2))).stream()
                .collect(groupingBy(Map.Entry::getKey, mapping(Map.Entry::getValue, toList())));
    }

    /** By slot and node. A replica has files too, and so counts twice. */
    private static Map<Long, Map<Long, Long>> copies(Sql sql) throws SQLException {
        record Copies(long slot, long node, long bytes) {}
        String query = SIZED + "SELECT slot, node, SUM(bytes) FROM sized JOIN (SELECT set_id, node FROM set_replica"
                + " UNION ALL SELECT set_id, n.id FROM set_context c JOIN cluster_node n ON n.folder = c.folder) AS held"
                + " ON held.set_id = sized.id GROUP BY 1, 2";
        return sql.list(query, row -> new Copies(row.getLong(1), row.getLong(2), row.getLong(3))).stream()
                .collect(groupingBy(Copies::slot, toMap(Copies::node, Copies::bytes)));
    }
}
