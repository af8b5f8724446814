package dunlin.ops.command.set;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "rebuild",
        description = {
            "Builds a set again under other settings, while it is read and written.",
            "A setting that is left out stays as it is. Ctrl-C ends the watching, not the job."
        })
public final class RebuildCommand extends JobCommand {
    @Option(names = "--partitions", paramLabel = "N", description = "Spreads it over N partitions.")
    @Nullable
    Integer partitions;

    @Option(
            names = "--index",
            paramLabel = "NAME",
            description = "graph, hnsw, ivf-pq, scann, or flat for exact search.")
    @Nullable
    String index;

    @Option(names = "--quantization", paramLabel = "NAME", description = "q8, noquant, bin or xpreq8.")
    @Nullable
    String quantization;

    @Option(names = "--metric", paramLabel = "NAME", description = "cosine, l2, ip or cosine_normalized.")
    @Nullable
    String metric;

    @Option(names = "--m", paramLabel = "N", description = "Half the most neighbours of an element.")
    @Nullable
    Integer m;

    @Option(names = "--ef", paramLabel = "N", description = "The beam width for linking.")
    @Nullable
    Integer ef;

    @Option(
            names = "--text",
            paramLabel = "FIELD",
            split = ",",
            description = "The attributes to search by keyword, with commas between them.")
    @Nullable
    List<String> text;

    @Option(
            names = "--language",
            paramLabel = "NAME",
            description = "Of those texts: standard, english, cjk and others. Default: standard.")
    @Nullable
    String language;

    @Option(names = "--no-text", description = "Removes the set's text setting.")
    boolean noText;

    @Override
    protected void run(Api api, Report out) {
        if (text == null ? language != null : noText) {
            throw new CommandFailure(
                    text == null
                            ? "--language needs --text, which names the attributes to search by keyword"
                            : "give --text or --no-text, not both");
        }
        ObjectNode order = withoutNulls(Api.JSON
                .createObjectNode()
                .put("partitions", partitions)
                .put("index", index)
                .put("quantization", quantization)
                .put("metric", metric)
                .put("m", m)
                .put("ef", ef));
        if (noText) {
            order.putNull("text");
        } else if (text != null) {
            text.forEach(order.putObject("text").put("language", language).putArray("fields")::add);
        }
        watch(send(api, "POST", "/rebuild", order), "rebuilds " + set, api, out);
    }
}
