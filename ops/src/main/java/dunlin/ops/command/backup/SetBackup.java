package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.ops.backup.BackupWriter;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.SetKey;
import dunlin.persistence.copy.Digest;
import dunlin.persistence.format.Parts;
import java.net.http.HttpResponse;
import java.util.HexFormat;
import java.util.List;

/** Copies a snapshot of a set into a backup, and checks it on the way. */
record SetBackup(PatientApi api, BackupWriter backup, SetProgress progress) {
    private static final int ATTEMPTS = 10;

    /** A set that has been deleted since it was listed is passed over. */
    void save(SetKey key) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            HttpResponse<byte[]> opened = api.post(PatientApi.path(key, "/snapshots"), Bytes.EMPTY);
            if (api.lacks(opened, "set")) {
                return;
            }
            JsonNode snapshot = api.read(opened);
            String path = "/v1/snapshots/" + Api.segment(snapshot.path("id").asText());
            try {
                if (copy(
                        key,
                        path,
                        snapshot.path("size").asInt(),
                        snapshot.path("digest").asText())) {
                    return;
                }
            } finally {
                api.release(path);
            }
            progress.note("Starting again on " + key.label() + ", which has left its node");
        }
        throw new CommandFailure("its snapshot was lost " + ATTEMPTS + " times; try again when the cluster is at rest");
    }

    /** False if the snapshot was lost. */
    private boolean copy(SetKey key, String path, int size, String digest) {
        try (BackupWriter.SetFile file = backup.newSet()) {
            long received = 0;
            long sum = 0;
            for (int number = 0; number == 0 || received < size; number++) {
                HttpResponse<byte[]> response = api.get(path + "/parts/" + number);
                if (api.lacks(response, "snapshot")) {
                    return false;
                }
                if (response.statusCode() != 200) {
                    var _ = api.read(response);
                }
                Bytes part = Bytes.wrap(response.body());
                if (number == 0) {
                    var _ = Parts.settings(part);
                } else {
                    List<Change.Put> elements = Parts.elements(part);
                    received += elements.size();
                    sum += elements.stream().mapToLong(Digest::of).sum();
                }
                file.add(part);
                progress.moved(part.length());
            }
            if (received != size || !HexFormat.of().toHexDigits(sum).equals(digest)) {
                throw new CommandFailure("its elements do not add up to its digest, so its owner's copy is damaged;"
                        + " restart that node, which then takes the set from the database");
            }
            progress.done(file.keep(key, size, digest));
            return true;
        }
    }
}
