package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.http.json.JsonInput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.persistence.SetKey;
import dunlin.persistence.format.Parts;
import dunlin.service.BackupService;
import dunlin.service.VectorService;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The steps of a backup and of a restore. A set travels in parts, which are the only bodies that are not JSON. */
record BackupRoutes(VectorService service) {
    static final List<String> FIELDS = List.of("size", "digest", "replace");

    private static final HexFormat HEX = HexFormat.of();

    private record Commit(int size, long digest, boolean replace) {}

    CompletableFuture<Reply> open(Call call) {
        return service.backups()
                .openSnapshot(call.key())
                .thenApply(found -> found.orElseThrow(Problem::noSuchSet))
                .thenApply(snapshot -> out -> {
                    BackupService.SnapshotId id = snapshot.id();
                    out.writeStringField("id", HEX.toHexDigits(id.node()) + HEX.toHexDigits(id.number()));
                    out.writeNumberField("size", snapshot.size());
                    out.writeNumberField("sequence", snapshot.sequence());
                    out.writeStringField("digest", HEX.toHexDigits(snapshot.digest()));
                });
    }

    CompletableFuture<Reply> part(Call call) {
        BackupService.SnapshotId snapshot = snapshotOf(call);
        String part = call.segment("part").toString();
        if (!part.matches("[0-9]{1,9}")) {
            throw Problem.invalid("part", "must be a whole number from 0");
        }
        return service.backups().part(snapshot, Integer.parseInt(part)).thenApply(Reply.Binary::new);
    }

    CompletableFuture<Reply> close(Call call) {
        return service.backups().closeSnapshot(snapshotOf(call)).thenApply(_ -> deleted());
    }

    CompletableFuture<Reply> begin(Call call) {
        return service.backups()
                .beginRestore(call.key(), readPart(call, Parts::settings))
                .thenApply(restore -> out -> out.writeNumberField("id", restore));
    }

    CompletableFuture<Reply> fill(Call call) {
        int restore = restoreOf(call);
        List<Change.Put> elements = readPart(call, Parts::elements);
        int count = elements.size();
        return service.backups()
                .fill(call.key(), restore, elements)
                .thenApply(_ -> out -> out.writeNumberField("stored", count));
    }

    CompletableFuture<Reply> commit(Call call) {
        int restore = restoreOf(call);
        Commit commit = JsonInput.read(call.body(), BackupRoutes::readCommit);
        return service.backups()
                .commitRestore(call.key(), restore, commit.size(), commit.digest(), commit.replace())
                .thenApply(replaced -> out -> out.writeBooleanField("replaced", replaced));
    }

    CompletableFuture<Reply> abandon(Call call) {
        return service.backups().abandonRestore(call.key(), restoreOf(call)).thenApply(_ -> deleted());
    }

    private static Reply deleted() {
        return out -> out.writeBooleanField("deleted", true);
    }

    private static BackupService.SnapshotId snapshotOf(Call call) {
        String id = call.segment("snapshot").toString();
        if (!id.matches("[0-9a-f]{32}")) {
            throw new Problem(Fault.NOT_FOUND, "snapshot", "there is no such snapshot");
        }
        return new BackupService.SnapshotId(
                HexFormat.fromHexDigitsToLong(id, 0, 16), HexFormat.fromHexDigitsToLong(id, 16, 32));
    }

    /** Never a lower number, which would name the set itself or a partition. */
    private static int restoreOf(Call call) {
        String id = call.segment("restore").toString();
        if (!id.matches("[1-9][0-9]{0,8}")
                || Integer.parseInt(id) < SetKey.MIN_RESTORE
                || Integer.parseInt(id) > SetKey.MAX_RESTORE) {
            throw new Problem(Fault.NOT_FOUND, "restore", "there is no such restore");
        }
        return Integer.parseInt(id);
    }

    private static <T> T readPart(Call call, Function<Bytes, T> reader) {
        try {
            return reader.apply(Bytes.wrap(call.body().toArray()));
        } catch (Parts.Malformed e) {
            throw Problem.invalid("body", String.valueOf(e.getMessage()));
        }
    }

    private static Commit readCommit(JsonInput in) throws IOException {
        Integer size = null;
        String digest = null;
        boolean replace = false;
        in.beginObject();
        while (in.nextField(FIELDS)) {
            switch (in.field()) {
                case "size" -> size = (int) in.whole(0, Integer.MAX_VALUE);
                case "digest" -> digest = in.string();
                case "replace" -> replace = in.bool();
                default -> throw in.unread();
            }
        }
        String digits = in.required("digest", digest);
        if (!digits.matches("[0-9a-f]{16}")) {
            throw Problem.invalid("digest", "must be 16 hexadecimal digits");
        }
        return new Commit(in.required("size", size), HexFormat.fromHexDigitsToLong(digits), replace);
    }
}
