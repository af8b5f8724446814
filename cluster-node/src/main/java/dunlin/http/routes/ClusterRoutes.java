package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Reply;
import dunlin.migration.Migrations;
import dunlin.ops.trouble.Diagnosis;
import dunlin.ops.trouble.Trouble;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.LostNode;
import dunlin.service.FormatInfo;
import dunlin.service.NodeInfo;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Describes the cluster, changes its settings, and drains and forgets its nodes. */
record ClusterRoutes(TroubleWatch troubles, Migrations migrations, Supplier<FormatInfo> format) {
    static final List<String> SETTINGS = List.of("rebalance", "maxTransfers", "transferBytesPerSecond");

    CompletableFuture<Reply> describe() {
        Diagnosis diagnosis = troubles.diagnose();
        FormatInfo formatInfo = format.get();
        return CompletableFuture.completedFuture(out -> {
            out.writeArrayFieldStart("nodes");
            for (NodeInfo node : diagnosis.nodes()) {
                out.writeStartObject();
                out.writeStringField("name", node.name());
                out.writeStringField("address", node.address());
                out.writeStringField("version", node.version());
                out.writeStringField("state", SetRoutes.word(node.state()));
                out.writeBooleanField("coordinator", node.coordinator());
                out.writeBooleanField("draining", node.draining());
                out.writeNumberField("slots", node.slots());
                out.writeNumberField("loadedSets", node.loadedSets());
                out.writeNumberField("memoryBytes", node.memoryBytes());
                out.writeNumberField("memoryBudget", node.memoryBudget());
                out.writeEndObject();
            }
            out.writeEndArray();
            writeLost(out, diagnosis.lost());
            writeTroubles(out, diagnosis.troubles());
            out.writeObjectFieldStart("format");
            out.writeNumberField("version", formatInfo.version());
            out.writeNumberField("newest", formatInfo.newest());
            out.writeArrayFieldStart("waitingFor");
            for (String node : formatInfo.waitingFor()) {
                out.writeString(node);
            }
            out.writeEndArray();
            out.writeEndObject();
        });
    }

    CompletableFuture<Reply> settings() {
        return migrations.status().thenApply(ClusterRoutes::reply);
    }

    CompletableFuture<Reply> configure(Call call) {
        return migrations
                .configure(JsonInput.read(call.body(), ClusterRoutes::readChange))
                .thenApply(ClusterRoutes::reply);
    }

    CompletableFuture<Reply> drain(Call call, boolean draining) {
        String node = call.segment("node").toString();
        Reply reply = out -> {
            out.writeStringField("node", node);
            out.writeBooleanField("draining", draining);
        };
        return migrations.drain(node, draining).thenApply(_ -> draining ? new Reply.Accepted(reply) : reply);
    }

    CompletableFuture<Reply> forget(Call call) {
        String node = call.segment("node").toString();
        return troubles.forget(node).thenApply(_ -> out -> {
            out.writeStringField("node", node);
            out.writeBooleanField("forgotten", true);
        });
    }

    private static void writeLost(JsonGenerator out, List<LostNode> lost) throws IOException {
        out.writeArrayFieldStart("lost");
        for (LostNode node : lost) {
            out.writeStartObject();
            out.writeStringField("name", node.name());
            ValueOutput.time(out, "since", node.since());
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static void writeTroubles(JsonGenerator out, List<Trouble> troubles) throws IOException {
        out.writeArrayFieldStart("troubles");
        for (Trouble trouble : troubles) {
            out.writeStartObject();
            out.writeStringField("kind", trouble.kind().code());
            out.writeStringField("node", trouble.node().orElse(null));
            out.writeNumberField("count", trouble.count());
            out.writeStringField("detail", trouble.detail());
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static Controls.Change readChange(JsonInput in) throws IOException {
        Boolean rebalance = null;
        Integer transfers = null;
        Long rate = null;
        in.beginObject();
        while (in.nextField(SETTINGS)) {
            switch (in.field()) {
                case "rebalance" -> rebalance = in.bool();
                case "maxTransfers" -> transfers = (int) in.whole(1, Controls.Settings.MOST_TRANSFERS);
                case "transferBytesPerSecond" -> rate = in.whole(Controls.Settings.LEAST_RATE, 1L << 40);
                default -> throw in.unread();
            }
        }
        return new Controls.Change(rebalance, transfers, rate);
    }

    private static Reply reply(Migrations.Status status) {
        return out -> {
            out.writeBooleanField("rebalance", status.settings().rebalance());
            out.writeNumberField("maxTransfers", status.settings().maxTransfers());
            out.writeNumberField("transferBytesPerSecond", status.settings().transferRate());
            out.writeStringField("rebalancePaused", status.pause().orElse(null));
        };
    }
}
