package dunlin.ops.command.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import dunlin.ops.backup.Extras;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.SetKey;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that backup and restore share. Their names are unlike those of other commands, since each is a variable too. */
final class SetChoice {
    private static final int MOST_AT_ONCE = 16;

    @Parameters(index = "0", paramLabel = "DIR", description = "The backup's folder.")
    Path folder = Path.of("");

    @Parameters(
            index = "1..*",
            paramLabel = "SET",
            description = "Only the sets with these keys, in whichever database. Default: all.")
    List<String> keys = new ArrayList<>();

    @Option(names = "--only-db", paramLabel = "N", split = ",", description = "Only these databases. Default: all 16.")
    List<Integer> databases = new ArrayList<>();

    @Option(names = "--except-set", paramLabel = "SET", description = "Leaves out this key. It may be repeated.")
    List<String> exceptions = new ArrayList<>();

    @Option(
            names = "--encoded-keys",
            description = "Takes the keys above as percent-encoded, for those that are not text.")
    boolean encoded;

    @Option(names = "--parallel-sets", paramLabel = "N", description = "The sets to work on at once. Default: 4.")
    int parallel = 4;

    /** Checks the arguments. */
    Filter filter() {
        if (folder.toString().isEmpty()) {
            throw new CommandFailure("DIR must name a folder");
        }
        if (parallel < 1 || parallel > MOST_AT_ONCE) {
            throw new CommandFailure("--parallel-sets must be from 1 to " + MOST_AT_ONCE);
        }
        if (databases.stream().anyMatch(database -> database < 0 || database >= SetKey.DATABASES)) {
            throw new CommandFailure("--only-db must be from 0 to " + (SetKey.DATABASES - 1));
        }
        return new Filter(
                IntStream.range(0, SetKey.DATABASES)
                        .boxed()
                        .filter(database -> databases.isEmpty() || databases.contains(database))
                        .toList(),
                names(keys),
                names(exceptions));
    }

    Bytes name(String argument) {
        return encoded ? decode(argument) : Bytes.utf8(argument);
    }

    private Set<Bytes> names(List<String> arguments) {
        return arguments.stream().map(this::name).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private static Bytes decode(String argument) {
        try {
            String bytes = new String(Bytes.utf8(argument).array(), ISO_8859_1);
            return Bytes.wrap(
                    URLDecoder.decode(bytes.replace("+", "%2B"), ISO_8859_1).getBytes(ISO_8859_1));
        } catch (IllegalArgumentException _) {
            throw new CommandFailure("'" + argument + "' is not percent-encoded; a percent sign is %25");
        }
    }

    /** Picks the chosen sets out of a listing, and remembers which of the named ones it has met. For one thread. */
    static final class Filter {
        final List<Integer> databases;
        private final Set<Bytes> named;
        private final Set<Bytes> excepted;
        private final Set<Bytes> unseen;

        /** The sets of the aliases among those names. */
        private final Set<SetKey> namedByAlias = new HashSet<>();

        private final Set<SetKey> exceptedByAlias = new HashSet<>();

        private Filter(List<Integer> databases, Set<Bytes> named, Set<Bytes> excepted) {
            this.databases = databases;
            this.named = named;
            this.excepted = excepted;
            unseen = new LinkedHashSet<>(named);
        }

        /** Lets these aliases stand for their sets among the names that were given. */
        void follow(List<Extras.SavedAlias> aliases) {
            for (Extras.SavedAlias each : aliases) {
                Bytes name = each.alias().name();
                if (named.contains(name) && databases.contains(each.alias().database())) {
                    namedByAlias.add(each.target());
                    unseen.remove(name);
                    unseen.add(each.set());
                }
                if (excepted.contains(name)) {
                    exceptedByAlias.add(each.target());
                }
            }
        }

        boolean takes(SetKey key) {
            if (databases.contains(key.database())) {
                unseen.remove(key.name());
            }
            return wants(key);
        }

        /** The same, without counting the set as met. */
        boolean wants(SetKey key) {
            return databases.contains(key.database())
                    && (named.isEmpty() || named.contains(key.name()) || namedByAlias.contains(key))
                    && !excepted.contains(key.name())
                    && !exceptedByAlias.contains(key);
        }

        /** Whether it is about the whole cluster, but perhaps for some exceptions. */
        boolean takesAll() {
            return named.isEmpty() && databases.size() == SetKey.DATABASES;
        }

        /** To follow a whole listing. */
        void requireAllSeen(String where) {
            if (!unseen.isEmpty()) {
                throw new CommandFailure(where + " has no set '"
                        + SetKey.percentEncoded(unseen.iterator().next()) + "'"
                        + (databases.size() < SetKey.DATABASES ? " in the databases chosen" : ""));
            }
        }
    }
}
