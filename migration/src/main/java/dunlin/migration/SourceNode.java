package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.Peer;
import dunlin.persistence.StorageException;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.concurrent.CompletableFuture;

/**
 * The source of a migration, as its target asks it. Each method blocks, and fails as unavailable without an answer.
 *
 * @param ended completes when no answer is wanted any more
 */
record SourceNode(StartedNode node, Wire.MoveStep move, CompletableFuture<Void> ended) {
    SetsToCopy survey(boolean allSizes) {
        Wire.Reply reply = ask(Wire.Request.newBuilder()
                .setSurvey(Wire.Survey.newBuilder().setSlot(move.getSlot()).setAllSizes(allSizes)));
        if (!reply.hasSlotState()) {
            throw silent();
        }
        return SetsToCopy.of(reply.getSlotState(), move.getLoadedOnly(), node.migrationTarget());
    }

    void checkpoint(Wire.SetState set) {
        if (set.getLoaded()
                && !ask(Wire.Request.newBuilder().setCheckpoint(set.getKey())).hasDone()) {
            throw silent();
        }
    }

    /** Has it check its own copy, which may be the one that is wrong. It waits for nothing. */
    void doubt(Wire.SetState set) {
        node.membership()
                .peers()
                .tell(
                        Peer.of(move.getSource()),
                        Wire.Request.newBuilder().setAudit(set.getKey()).build());
    }

    <T> T await(CompletableFuture<T> answer) {
        CompletableFuture.anyOf(answer, ended).join();
        if (!answer.isDone()) {
            throw silent();
        }
        return answer.join();
    }

    private Wire.Reply ask(Wire.Request.Builder request) {
        return await(node.membership()
                .peers()
                .ask(Peer.of(move.getSource()), request.build())
                .exceptionally(_ -> Values.ELSEWHERE));
    }

    private static StorageException silent() {
        return new StorageException(StorageException.Kind.UNAVAILABLE, "the slot's owner did not answer; try again");
    }
}
