package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands on one set share. */
abstract class SetCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "SET", description = "The set's key, or an alias of it.")
    String set = "";

    @Option(names = "--db", paramLabel = "N", description = "The set's database. Default: 0.")
    int database;

    /** Sends a request to the set's path, or to one under it. */
    JsonNode send(Api api, String method, String rest, ObjectNode fields) {
        return api.send(method, "/v1/sets/" + Api.segment(set) + rest + "?db=" + database, fields.toString());
    }

    static ObjectNode withoutNulls(ObjectNode fields) {
        fields.properties().removeIf(field -> field.getValue().isNull());
        return fields;
    }
}
