package dunlin.faults;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.util.List;
import java.util.stream.IntStream;

/** What the faults on rebuilds, copies and renames share. */
final class Switching {
    /** Holds a commit for a moment, which is shorter than a seal lasts. */
    private static final String STALL = """
            CREATE FUNCTION bar() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.8); RETURN NEW; END';
            CREATE TRIGGER bar BEFORE UPDATE ON %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION bar()
            """;

    private static final String LEAKS = """
            SELECT 'a staged set' FROM vector_set WHERE db >= 32
            UNION SELECT 'a hold of a job' FROM job_shard
            UNION SELECT 'a partition without a head' FROM vector_set p WHERE db / 16 = 1 AND NOT deleted
                AND NOT EXISTS (SELECT 1 FROM vector_set h WHERE h.db < 16 AND h.family = p.family AND NOT h.deleted)
            UNION SELECT 'a deleted set' FROM vector_set WHERE deleted AND id <= %d
            UNION SELECT 'pages of no set' FROM checkpoint_page WHERE set_id NOT IN (SELECT id FROM vector_set)
            UNION SELECT 'objects of no set' FROM page_pack WHERE set_id NOT IN (SELECT id FROM vector_set)
            UNION SELECT 'events of no set' FROM journal WHERE set_id NOT IN (SELECT id FROM vector_set)
            """;

    /** The node that has the set, the one that gets the new shards or name, and the one that directs the work. */
    enum Party {
        SOURCE,
        TARGET,
        DIRECTOR
    }

    /** One kill. */
    record Turn(Party party, String step) {
        /** Counting up takes every party through every step. */
        static Turn of(int number, List<String> steps) {
            return new Turn(
                    Party.values()[number % Party.values().length],
                    steps.get(number / Party.values().length % steps.size()));
        }
    }

    private Switching() {}

    /** Has the commit of a switch wait at the update of a row, with the set sealed. */
    static void stallAt(Postgres database, String table, String condition) {
        database.run(STALL.formatted(table, condition));
    }

    static void awaitStall(Postgres database) {
        Wait.closely(
                "the commit of the switch",
                () -> database.number("SELECT COUNT(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") > 0);
    }

    /** It does not wait for a commit that is held, as dropping the trigger would. */
    static void release(Postgres database) {
        database.run("CREATE OR REPLACE FUNCTION bar() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'");
    }

    /** The node that has a name's slot, or the slot so many further on. */
    static Member ownerOf(Scene scene, String name, int partition) {
        int slot = (new SetKey(0, Bytes.utf8(name)).slot() + partition) % SetKey.SLOTS;
        return Wait.forResult("an owner of slot " + slot, () -> {
            var _ = new Api(scene.cluster().members().getFirst()).describe(name);
            List<String> names = scene.cluster()
                    .database()
                    .run("SELECT name FROM cluster_node JOIN slot_owner ON node = id WHERE slot = " + slot);
            Wait.require(!names.isEmpty(), "it has none");
            return scene.cluster().named(names.getFirst());
        });
    }

    /** A name whose slot is not this node's, which no other round has. */
    static String nameAwayFrom(Scene scene, Member node, String prefix) {
        return IntStream.range(0, 200)
                .mapToObj(tag -> prefix + scene.keys().round() + "-" + tag)
                .filter(name -> ownerOf(scene, name, 0) != node)
                .findFirst()
                .orElse(prefix + scene.keys().round());
    }

    /** Other clients go on deleting sets, so only those from before count. */
    static void awaitNoLeak(Scene scene) {
        Postgres database = scene.cluster().database();
        Wait.forSuccess("the trigger to go", () -> database.run("DROP FUNCTION IF EXISTS bar CASCADE"));
        long lastId = database.number("SELECT MAX(id) FROM vector_set");
        Wait.forSuccess("the switch to leave nothing", () -> {
            List<String> leaks = database.run(LEAKS.formatted(lastId));
            Wait.require(leaks.isEmpty(), "there is still " + leaks);
            Migration.requireNoOrphanFiles(scene.cluster());
        });
    }
}
