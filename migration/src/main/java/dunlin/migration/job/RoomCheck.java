package dunlin.migration.job;

import dunlin.actors.StartedNode;
import dunlin.actors.catalog.SetCatalog;
import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.diskann.IndexSettings;
import dunlin.migration.saga.Room;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.format.Manifest;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Refuses a job whose new set would not fit beside the others, by an estimate. Its methods block. */
record RoomCheck(StartedNode node) {
    private static final Duration MOST_WAIT = Duration.ofSeconds(10);

    /** The bytes that a set takes in RAM, and in the files of a node. */
    record Size(long memory, long files) {
        static Size of(Manifest checkpoint) {
            return new Size(checkpoint.memoryBytes(), checkpoint.bytes() - checkpoint.memoryBytes());
        }

        /** Of a set's elements under another index. */
        static Size of(SetInfo set, IndexSettings index) {
            long change =
                    bytesPerElement(index) - bytesPerElement(set.settings().index());
            return new Size(Math.max(0, set.memoryBytes() + change * set.size()), set.fileBytes());
        }

        Size plus(Size other) {
            return new Size(memory + other.memory, files + other.files);
        }

        private static long bytesPerElement(IndexSettings index) {
            int bits = switch (index.quantization()) {
                case NOQUANT -> Float.SIZE;
                case Q8, XPREQ8 -> Byte.SIZE;
                case BIN -> 1;
            };
            return switch (index.kind()) {
                case FLAT -> 0;
                case GRAPH, HNSW -> (long) index.dimensions() * bits / Byte.SIZE + 2L * index.m() * Integer.BYTES;
                // A bit for each component of a long vector, more for those of a short one, and three ints.
                case IVF_PQ, SCANN ->
                    Math.max(index.dimensions() / Byte.SIZE, Math.min(48, index.dimensions() / 2)) + 16;
            };
        }
    }

    void serveOn(Peers peers) {
        peers.serve(
                Wire.Request.KindCase.ROOM,
                (_, request) -> CompletableFuture.supplyAsync(
                        () -> answer(request.getRoom()), node.store().pools().background()));
    }

    /** Asks the database, and each node that will own some of the shards. It throws a {@link Refusal}. */
    void require(SetKey name, int partitions, Size size) {
        node.store().tables().database().requireRoom(size.memory + size.files);
        Map<Peer, Integer> shares = new HashMap<>();
        for (ShardKey shard : Partitioning.into(partitions).shards(SetCatalog.headOf(name))) {
            shares.merge(node.ownerOf(shard.slot()).peer(), 1, Integer::sum);
        }
        shares.forEach((owner, shards) -> {
            var share = Wire.SetState.newBuilder()
                    .setMemoryBytes(size.memory / partitions * shards)
                    .setFileBytes(size.files / partitions * shards);
            // A node that does not answer will lose its slots. The job aborts later if the next one lacks the room.
            Wire.Reply reply = node.membership()
                    .peers()
                    .ask(owner, Wire.Request.newBuilder().setRoom(share).build())
                    .exceptionally(_ -> Values.ELSEWHERE)
                    .completeOnTimeout(Values.ELSEWHERE, MOST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
            if (reply.getMoveProgress().hasRefusal()) {
                throw Results.decode(reply.getMoveProgress().getRefusal());
            }
        });
    }

    private Wire.Reply answer(Wire.SetState share) {
        try {
            Room.require(
                    node,
                    share.getMemoryBytes(),
                    share.getFileBytes(),
                    0,
                    "node " + node.name(),
                    "its part of the new set");
            return Values.DONE;
        } catch (Refusal refusal) {
            return Wire.Reply.newBuilder()
                    .setMoveProgress(Wire.MoveProgress.newBuilder().setRefusal(Results.encodeRefusal(refusal)))
                    .build();
        }
    }
}
