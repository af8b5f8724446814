package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;
import dunlin.ops.backup.Backup;
import dunlin.ops.backup.SavedSet;
import dunlin.ops.command.client.Api;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Parts;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;

/** Sends a set of a backup to the cluster, which stages it, verifies it, and only then gives it its key. */
record SetRestore(PatientApi api, Backup backup, SetProgress progress, boolean replace) {
    private static final int TOO_LARGE = 413;

    /** What the cluster has under a set's key. */
    enum Present {
        NOTHING,
        THE_SAME,
        ANOTHER
    }

    Present present(SavedSet set) {
        HttpResponse<byte[]> response = api.get(PatientApi.path(set.key(), ""));
        if (api.lacks(response, "set")) {
            return Present.NOTHING;
        }
        JsonNode live = api.read(response);
        try (Backup.PartReader parts = backup.read(set)) {
            boolean same = live.path("size").asInt() == set.size()
                    && live.path("digest").asText().equals(set.digest())
                    && describes(live, Parts.settings(parts.next()));
            return same ? Present.THE_SAME : Present.ANOTHER;
        }
    }

    void restore(SavedSet set) {
        try (Backup.PartReader parts = backup.read(set)) {
            Bytes first = parts.next();
            SetSettings settings = Parts.settings(first);
            if (settings.hasExpired(System.currentTimeMillis())) {
                progress.note("Passing over " + set.key().label() + ", which expired at "
                        + Instant.ofEpochMilli(settings.expiresAt()));
                return;
            }
            JsonNode begun = api.read(api.post(PatientApi.path(set.key(), "/restores"), first));
            String restore = "/restores/" + begun.path("id").asInt();
            boolean committed = false;
            try {
                while (parts.hasNext()) {
                    Bytes part = parts.next();
                    send(PatientApi.path(set.key(), restore + "/parts"), part);
                    progress.moved(part.length());
                }
                commit(set, PatientApi.path(set.key(), restore + "/commit"));
                committed = true;
            } finally {
                if (!committed) {
                    api.release(PatientApi.path(set.key(), restore));
                }
            }
        }
        progress.done(set);
    }

    /** In halves, for a node that takes smaller requests than a part. */
    private void send(String path, Bytes part) {
        HttpResponse<byte[]> response = api.post(path, part);
        List<Change.Put> elements = response.statusCode() == TOO_LARGE ? Parts.elements(part) : List.of();
        if (elements.size() > 1) {
            send(path, Parts.ofElements(elements.subList(0, elements.size() / 2)));
            send(path, Parts.ofElements(elements.subList(elements.size() / 2, elements.size())));
        } else {
            var _ = api.read(response);
        }
    }

    private void commit(SavedSet set, String path) {
        HttpResponse<byte[]> response = api.post(
                path,
                Api.JSON
                        .createObjectNode()
                        .put("size", set.size())
                        .put("digest", set.digest())
                        .put("replace", replace));
        // The restore is also gone if an attempt whose answer was lost has committed it.
        if (!api.lacks(response, "restore") || present(set) != Present.THE_SAME) {
            var _ = api.read(response);
        }
    }

    private static boolean describes(JsonNode live, SetSettings settings) {
        IndexSettings index = settings.index();
        return live.path("dimensions").asInt() == settings.acceptedDimensions()
                && live.path("reduce").asInt() == (settings.isProjected() ? index.dimensions() : 0)
                && live.path("metric").asText().equalsIgnoreCase(index.metric().name())
                && live.path("quantization")
                        .asText()
                        .equalsIgnoreCase(index.quantization().name())
                && live.path("index").asText().equalsIgnoreCase(index.kind().name())
                && live.path("m").asInt() == index.m()
                && live.path("ef").asInt() == index.buildEffort()
                && live.path("keptWhenEmpty").asBoolean() == settings.keptWhenEmpty()
                && live.path("partitions").size() == settings.partitioning().count()
                && (live.hasNonNull("expiresAt")
                                ? Instant.parse(live.path("expiresAt").asText()).toEpochMilli()
                                : Revision.NEVER)
                        == settings.expiresAt()
                && live.path("historySeconds").asLong() == settings.historySeconds()
                && live.path("wantedReplicas").asInt() == settings.replicas();
    }
}
