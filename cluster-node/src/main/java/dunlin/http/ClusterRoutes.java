package dunlin.http;

import dunlin.service.NodeInfo;
import dunlin.service.VectorService;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Describes the cluster. */
record ClusterRoutes(VectorService service) {
    CompletableFuture<Reply> describe() {
        List<NodeInfo> nodes = service.nodes();
        return CompletableFuture.completedFuture(out -> {
            out.writeArrayFieldStart("nodes");
            for (NodeInfo node : nodes) {
                out.writeStartObject();
                out.writeStringField("name", node.name());
                out.writeStringField("address", node.address());
                out.writeStringField("version", node.version());
                out.writeStringField("state", SetRoutes.word(node.state()));
                out.writeBooleanField("coordinator", node.coordinator());
                out.writeNumberField("slots", node.slots());
                out.writeNumberField("loadedSets", node.loadedSets());
                out.writeNumberField("memoryBytes", node.memoryBytes());
                out.writeNumberField("memoryBudget", node.memoryBudget());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
