package dunlin.actors.shard;

import com.google.protobuf.InvalidProtocolBufferException;
import dunlin.actors.call.Call;
import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.Receipts;
import dunlin.persistence.store.SetStore;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/** What makes a batch from another node apply once: its results are committed with it, and a retry is given those. */
final class BatchReceipts {
    private BatchReceipts() {}

    static List<Receipts.Receipt> write(List<Request> batch, List<Call.Outcome> planned) {
        if (batch.stream().allMatch(request -> request.ticket() == null)) {
            return List.of();
        }
        // A read in a transaction runs only after the commit.
        Refusal readLost = new Refusal(
                Refusal.Kind.UNAVAILABLE,
                null,
                "the transaction was committed, but a failover lost the answer to this read");
        IdentityHashMap<Call<?>, Object> values = new IdentityHashMap<>();
        planned.forEach(outcome -> values.put(outcome.call(), outcome.value()));
        List<Receipts.Receipt> receipts = new ArrayList<>();
        for (Request request : batch) {
            Receipts.Ticket ticket = request.ticket();
            if (ticket != null) {
                Wire.Results.Builder results = Wire.Results.newBuilder();
                request.calls()
                        .forEach(call -> results.addResults(Results.encode(values.getOrDefault(call, readLost))));
                receipts.add(
                        new Receipts.Receipt(ticket, Bytes.wrap(results.build().toByteArray())));
            }
        }
        return receipts;
    }

    /**
     * The results of a doubtful request, if it was committed. It waits for the database.
     *
     * @throws Refusal if its sender no longer stands behind it
     */
    static Optional<Wire.Results> find(SetStore store, Request request) {
        Receipts.Ticket ticket = request.ticket();
        if (ticket == null || !request.doubtful()) {
            return Optional.empty();
        }
        return store.withTables(tables -> {
                    Optional<Bytes> stored = tables.receipts().find(ticket);
                    if (stored.isEmpty() && !tables.receipts().isOpen(ticket)) {
                        throw new Refusal(
                                Refusal.Kind.UNAVAILABLE, null, "this node has lost its place in the cluster");
                    }
                    return stored.map(BatchReceipts::parse);
                })
                .join();
    }

    private static Wire.Results parse(Bytes stored) {
        try {
            return Wire.Results.parseFrom(stored.array());
        } catch (InvalidProtocolBufferException e) {
            throw StorageException.damaged("a receipt cannot be parsed");
        }
    }
}
