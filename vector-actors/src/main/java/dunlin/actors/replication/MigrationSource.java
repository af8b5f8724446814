package dunlin.actors.replication;

import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Peers;
import dunlin.persistence.ShardKey;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The source's part in a migration: it tells the target what a slot holds, and makes its copies fit to be copied. */
public record MigrationSource(
        ClusterTables tables, Checkpoints checkpoints, Residents residents, Authority authority, Auditor auditor) {
    public void serveOn(Peers peers) {
        peers.serve(
                Wire.Request.KindCase.SURVEY,
                (_, request) -> tables.later(() -> survey(request.getSurvey())).exceptionally(_ -> Values.ELSEWHERE));
        peers.serve(Wire.Request.KindCase.CHECKPOINT, (_, request) -> checkpoint(Values.key(request.getCheckpoint())));
        peers.serve(Wire.Request.KindCase.AUDIT, (_, request) -> {
            Optional.ofNullable(residents.find(Values.key(request.getAudit())))
                    .filter(Resident::isOwned)
                    .ifPresent(auditor::checkOwnCopy);
            return CompletableFuture.completedFuture(Values.DONE);
        });
    }

    private Wire.Reply survey(Wire.Survey survey) {
        if (!authority.holds(survey.getSlot())) {
            return Values.ELSEWHERE;
        }
        Wire.SlotState.Builder slot = Wire.SlotState.newBuilder();
        for (Catalog.Entry set : tables.sets().inSlot(survey.getSlot())) {
            Wire.SetState.Builder state = slot.addSetsBuilder()
                    .setKey(Values.encode(set.key()))
                    .setSetId(set.id())
                    .setSeq(set.head());
            Resident resident = residents.find(set.key());
            if (resident != null && resident.isOwned() && resident.setId() == set.id()) {
                SetCopy.State now = resident.copy.state();
                state.setLoaded(true)
                        .setSeq(now.head())
                        .setDigest(now.digest())
                        .setMemoryBytes(resident.copy.memoryBytes())
                        .setFileBytes(resident.copy.fileBytes());
            } else if (survey.getAllSizes()) {
                checkpoints
                        .newest(set.id())
                        .ifPresent(manifest -> state.setMemoryBytes(manifest.memoryBytes())
                                .setFileBytes(manifest.bytes() - manifest.memoryBytes()));
            }
        }
        return Wire.Reply.newBuilder().setSlotState(slot).build();
    }

    private CompletableFuture<Wire.Reply> checkpoint(ShardKey key) {
        Resident resident = residents.find(key);
        return resident == null || !resident.isVouchedFor()
                ? CompletableFuture.completedFuture(Values.DONE)
                : resident.copy.checkpointForCopying().thenApply(_ -> Values.DONE);
    }
}
