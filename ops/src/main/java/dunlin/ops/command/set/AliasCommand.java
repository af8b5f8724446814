package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "alias",
        description = {
            "Lists the aliases, shows one, or points one at a set.",
            "An alias works wherever a set's key does, and switches at one moment for the whole cluster."
        })
public final class AliasCommand extends ClientCommand {
    private static final String ALIASES = "/v1/aliases";

    @Parameters(index = "0", arity = "0..1", paramLabel = "ALIAS", description = "The alias. Default: all are listed.")
    @Nullable
    String alias;

    @Parameters(index = "1", arity = "0..1", paramLabel = "SET", description = "The set that it is to stand for.")
    @Nullable
    String set;

    @Option(names = "--db", paramLabel = "N", description = "Their database. Default: 0.")
    int database;

    @Option(names = "--delete", description = "Deletes the alias, and leaves its set.")
    boolean delete;

    @Override
    protected void run(Api api, Report out) {
        if (delete && (alias == null || set != null)) {
            throw new CommandFailure("--delete takes an ALIAS, and no SET");
        }
        if (alias == null) {
            list(api, out);
            return;
        }
        String path = ALIASES + "/" + Api.segment(alias) + "?db=" + database;
        if (delete) {
            var _ = api.send("DELETE", path, "");
            out.line("Deleted the alias " + alias);
        } else {
            JsonNode now = set == null
                    ? api.get(path)
                    : api.send(
                            "PUT",
                            path,
                            Api.JSON.createObjectNode().put("set", set).toString());
            out.line(alias + " stands for " + Report.name(now.path("set")));
        }
    }

    private void list(Api api, Report out) {
        Stream<JsonNode> pages = Stream.iterate(
                api.get(ALIASES + "?db=" + database),
                page -> !page.isMissingNode(),
                page -> page.hasNonNull("next") ? api.get(page.path("next").asText()) : Api.JSON.missingNode());
        out.table(
                List.of("ALIAS", "SET"),
                pages.flatMap(page -> page.path("aliases").valueStream()),
                each -> List.of(Report.name(each.path("alias")), Report.name(each.path("set"))));
    }
}
