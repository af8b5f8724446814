package dunlin.persistence.plugin;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.Journal;
import java.util.concurrent.Executor;
import org.apache.pekko.actor.AbstractExtensionId;
import org.apache.pekko.actor.ClassicActorSystemProvider;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.Extension;
import org.apache.pekko.persistence.jdbc.db.EagerSlickDatabase;
import org.apache.pekko.persistence.jdbc.db.SlickDatabase;
import org.apache.pekko.persistence.jdbc.db.SlickDatabaseProvider;
import org.jspecify.annotations.Nullable;
import scala.Option;
import slick.jdbc.JdbcBackend$;
import slick.jdbc.PostgresProfile$;
import slick.jdbc.SQLiteProfile$;
import slick.util.AsyncExecutor$;

/** Hands the node's journal to Pekko Persistence JDBC, which builds its parts by reflection. */
public final class JournalPlugin implements Extension {
    private static final AbstractExtensionId<JournalPlugin> ID = new AbstractExtensionId<>() {
        @Override
        public JournalPlugin createExtension(ExtendedActorSystem system) {
            return new JournalPlugin();
        }
    };

    private volatile @Nullable Binding binding;

    record Binding(Database database, Journal journal, Executor queries) {}

    private JournalPlugin() {}

    /** Must precede the first persistent actor. Queries of the database block a thread of the executor. */
    public static void bind(ClassicActorSystemProvider system, Database database, Journal journal, Executor queries) {
        ID.get(system).binding = new Binding(database, journal, queries);
    }

    static Binding binding(ClassicActorSystemProvider system) {
        return requireNonNull(ID.get(system).binding);
    }

    /** Gives the plugin the node's pool, so that it opens none of its own. */
    public static final class SharedPool implements SlickDatabaseProvider {
        private final Database database;

        public SharedPool(org.apache.pekko.actor.ActorSystem system) {
            database = binding(system).database();
        }

        @Override
        public SlickDatabase database(Config config) {
            return new EagerSlickDatabase(
                    JdbcBackend$.MODULE$
                            .Database()
                            .forDataSource(
                                    database.source(),
                                    Option.empty(),
                                    AsyncExecutor$.MODULE$.apply("slick", 1, 1),
                                    false),
                    database.isSqlite() ? SQLiteProfile$.MODULE$ : PostgresProfile$.MODULE$);
        }
    }
}
