package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.SERVER;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.Glob;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The commands that describe the node to clients and tools. */
final class ServerCommands {
    /** The Redis whose replies the node gives. Clients decide by it which commands they may send. */
    static final String REDIS_VERSION = "8.8.0";

    static final String MODULE = "vectorset";
    static final Reply MODULES = Reply.array(
            new Reply.Fields().put("name", MODULE).put("ver", 1).put("path", "").put("args", Reply.EMPTY_ARRAY));

    private static final int LONGEST_SETTING = 64;

    private ServerCommands() {}

    static void addTo(CommandTable table) {
        table.add("info", -1, SERVER, "[section...]", "Describes the node.", InfoCommand::parse);
        table.add("time", 1, SERVER, "", "Gives the node's clock.", ServerCommands::time);
        table.addContainer("config", SERVER, "Reads settings.");
        table.add("config|get", -3, SERVER, "pattern...", "Gives the settings that match.", ServerCommands::config);
        table.addContainer("module", SERVER, "Lists modules.");
        table.add("module|list", 2, SERVER, "", "Names the vector set module.", (_, _) -> Action.answer(MODULES));
    }

    private static Action time(Request request, Session session) {
        Instant now = Instant.now();
        return Action.answer(Reply.array(
                Reply.string(Long.toString(now.getEpochSecond())),
                Reply.string(Integer.toString(now.getNano() / 1000))));
    }

    private static Action config(Request request, Session session) {
        Map<String, Object> settings = settings(session);
        Reply.Fields found = new Reply.Fields();
        for (int word = 2; word < request.size(); word++) {
            Predicate<String> wanted = namesMatching(request.bytes(word));
            settings.forEach((name, value) -> {
                if (wanted.test(name)) {
                    found.put(name, value.toString());
                }
            });
        }
        return Action.answer(found);
    }

    /** Matches the names of settings and commands, in any case. */
    static Predicate<String> namesMatching(Bytes pattern) {
        Glob glob = new Glob(Bytes.utf8(pattern.toString().toLowerCase(Locale.ROOT)), LONGEST_SETTING);
        return name -> glob.matches(Bytes.utf8(name.toLowerCase(Locale.ROOT)));
    }

    /** The settings of Redis that have a true counterpart here. */
    private static Map<String, Object> settings(Session session) {
        Map<String, Object> settings = new TreeMap<>();
        settings.put("appendfsync", "always");
        settings.put("appendonly", "yes");
        settings.put("client-output-buffer-limit", "normal " + session.limits().outputBytes() + " 0 0");
        settings.put("cluster-enabled", "no");
        settings.put("databases", SetKey.DATABASES);
        settings.put("maxclients", session.limits().connections());
        settings.put("maxmemory", session.guard().sets().memory().budget());
        settings.put("maxmemory-policy", "noeviction");
        settings.put("notify-keyspace-events", "");
        settings.put("port", session.port());
        settings.put("proto-max-bulk-len", session.limits().requestBytes());
        settings.put("save", "");
        settings.put("timeout", 0);
        return settings;
    }
}
