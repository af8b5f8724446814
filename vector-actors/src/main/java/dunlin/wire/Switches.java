package dunlin.wire;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Parts;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import java.util.List;

/** A {@link Write.Switch} as it travels to the node of the name that it is for. */
final class Switches {
    private Switches() {}

    static Wire.Switch.Builder encode(Write.Switch write) {
        Wire.Switch.Builder out = Wire.Switch.newBuilder().setReplace(write.replace());
        for (Catalog.Mark mark : write.sealed()) {
            out.addSealedBuilder()
                    .setKey(Values.encode(mark.key()))
                    .setSetId(mark.id())
                    .setSeq(mark.head());
        }
        return switch (write.successor()) {
            case Write.Built(int stage, long sequence, long job) ->
                out.setStage(stage).setSeq(sequence).setJob(job);
            case Write.Renamed(Bytes from, SetSettings settings) ->
                out.setFrom(Values.encode(from)).setSettings(Values.encode(Parts.ofSettings(settings)));
        };
    }

    static Write.Switch decode(Wire.Switch in) {
        Write.Successor successor = in.hasFrom()
                ? new Write.Renamed(Values.bytes(in.getFrom()), Parts.settings(Values.bytes(in.getSettings())))
                : new Write.Built(in.getStage(), in.getSeq(), in.getJob());
        List<Catalog.Mark> sealed = in.getSealedList().stream()
                .map(mark -> new Catalog.Mark(Values.key(mark.getKey()), mark.getSetId(), mark.getSeq()))
                .toList();
        return new Write.Switch(successor, sealed, in.getReplace());
    }
}
