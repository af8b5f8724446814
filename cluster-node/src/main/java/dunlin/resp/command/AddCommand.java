package dunlin.resp.command;

import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.persistence.Partitioning;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.service.Limits;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** VADD. Where an option is repeated, the last one counts. */
final class AddCommand {
    static final String USAGE = "key [REDUCE dimensions] (FP32 blob|XB8 bytes|VALUES count value...) element [CAS]"
            + " [NOQUANT|Q8|BIN|XPREQ8] [EF effort] [SETATTR attributes] [M links]"
            + " [XDISTANCE_METRIC (COSINE|L2|IP|XCOSINE_NORMALIZED)] [XPARTITIONS count] [XINDEX (GRAPH|FLAT|HNSW|IVF-PQ|SCANN)]";

    private static final String INVALID_OPTION = "invalid option after element";
    private static final String INVALID_M =
            "invalid M: it must be from " + IndexSettings.MIN_M + " to " + IndexSettings.MAX_M;

    private static final String INVALID_PARTITIONS =
            "invalid XPARTITIONS: it must be from 1 to " + Partitioning.MAX_COUNT;

    private final Request request;
    private @Nullable Metric metric;
    private @Nullable Quantization quantization;
    private @Nullable IndexKind index;
    private @Nullable Bytes attributes;
    private int m;
    private int effort;
    private int partitions;

    private AddCommand(Request request) {
        this.request = request;
    }

    static Action parse(Request request, Session session) {
        boolean reduces = request.keyword(2).equals("REDUCE");
        int reduce = reduces ? request.positive(3, VectorArgument.INVALID + "REDUCE takes a number of dimensions") : 0;
        VectorArgument given = VectorArgument.parse(request, reduces ? 4 : 2, session.limits());
        if (reduce > given.vector().dimensions()) {
            throw VectorArgument.invalid("REDUCE cannot exceed the vector's dimensions");
        }
        if (given.end() == request.size()) {
            throw CommandError.arity("VADD");
        }
        AddCommand add = new AddCommand(request);
        Options words = new Options(request, given.end() + 1, INVALID_OPTION);
        while (words.hasNext()) {
            add.readOption(words, session.limits());
        }
        if (reduces && add.quantization == Quantization.XPREQ8) {
            throw new CommandError("XPREQ8 stores bytes as they are, so it cannot be used with REDUCE");
        }
        Write.NewElement element =
                new Write.NewElement(request.bytes(given.end()), given.vector(), add.attributes, OptionalLong.empty());
        SetOptions options =
                new SetOptions(add.metric, add.quantization, add.index, add.m, add.effort, reduce, add.partitions);
        return Action.on(
                session.key(request, 1),
                new Write.Put(List.of(element), options, false),
                stored -> Reply.bool(stored.getFirst().created()));
    }

    private void readOption(Options words, Limits limits) {
        String option = words.next();
        switch (option) {
            // CAS asks Redis to look for neighbours in the background, which is where the node always does it.
            case "CAS" -> {}
            case "NOQUANT", "Q8", "BIN", "XPREQ8" -> quantization = Quantization.valueOf(option);
            case "SETATTR" -> attributes = request.bytes(words.value());
            case "EF" -> effort = request.limited(words.value(), "EF", limits.effort());
            case "M" -> m = (int) request.integer(words.value(), IndexSettings.MIN_M, IndexSettings.MAX_M, INVALID_M);
            case "XDISTANCE_METRIC" -> metric = metric(request.keyword(words.value()));
            case "XINDEX" -> index = index(request.keyword(words.value()));
            case "XPARTITIONS" ->
                partitions = (int) request.integer(words.value(), 1, Partitioning.MAX_COUNT, INVALID_PARTITIONS);
            default -> throw words.unknown();
        }
    }

    private static IndexKind index(String name) {
        return Arrays.stream(IndexKind.values())
                .filter(kind -> kind.name().replace('_', '-').equals(name))
                .findFirst()
                .orElseThrow(() -> new CommandError("invalid XINDEX: use GRAPH, FLAT, HNSW, IVF-PQ or SCANN"));
    }

    private static Metric metric(String name) {
        return switch (name) {
            case "COSINE" -> Metric.COSINE;
            case "L2" -> Metric.L2;
            case "IP" -> Metric.IP;
            case "XCOSINE_NORMALIZED" -> Metric.COSINE_NORMALIZED;
            default -> throw new CommandError("invalid XDISTANCE_METRIC: use COSINE, L2, IP or XCOSINE_NORMALIZED");
        };
    }
}
