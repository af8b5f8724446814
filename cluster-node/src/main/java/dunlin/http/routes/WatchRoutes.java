package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.http.message.Reply;
import dunlin.ops.management.ManagementServer;
import dunlin.ops.metrics.ClusterTraffic;
import dunlin.wire.proto.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/** What the console watches: Pekko's own view of the members, and every node's traffic. */
public record WatchRoutes(ManagementServer management, ClusterTraffic traffic) {
    CompletableFuture<Reply> members() {
        return management.members().thenApply(json -> out -> OpenApi.writeFields(OpenApi.MAPPER.readTree(json), out));
    }

    CompletableFuture<Reply> stats() {
        return traffic.gather().thenApply(reports -> out -> {
            out.writeArrayFieldStart("bounds");
            for (Duration bound : ClusterTraffic.bounds()) {
                out.writeNumber(bound.toNanos() / 1e9);
            }
            out.writeEndArray();
            out.writeArrayFieldStart("nodes");
            for (ClusterTraffic.Report report : reports) {
                out.writeStartObject();
                out.writeStringField("name", report.node());
                out.writeNumberField("uptimeMillis", report.traffic().getUptimeMillis());
                out.writeNumberField("errors", report.errors());
                write(out, "search", report.traffic().getSearch());
                write(out, "read", report.traffic().getRead());
                write(out, "write", report.traffic().getWrite());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    private static void write(JsonGenerator out, String kind, Wire.Traffic.Totals totals) throws IOException {
        long[] buckets =
                totals.getBucketsList().stream().mapToLong(Long::longValue).toArray();
        out.writeObjectFieldStart(kind);
        out.writeNumberField("count", LongStream.of(buckets).sum());
        out.writeNumberField("errors", totals.getErrors());
        out.writeNumberField("seconds", totals.getSeconds());
        out.writeFieldName("buckets");
        out.writeArray(buckets, 0, buckets.length);
        out.writeEndObject();
    }
}
