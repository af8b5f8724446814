package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Revision;
import dunlin.diskann.Vector;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.persistence.SetSettings;
import dunlin.persistence.copy.Digest;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Parts;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a node makes of parts that have the right checksum and the wrong contents, and of steps out of order. */
class BackupRoutesTest {
    private static final Bytes SETTINGS = settings(2, Quantization.XPREQ8, 16, 0, 1);
    private static final Change.Put ELEMENT = element(7, "{}", 1, 2);

    private final Api api = Api.shared();
    private final String set = Api.newSet();

    @Test
    void settingsThatNoSetCouldHaveAreRefused() {
        String path = set + "/restores";
        post(path, settings(0, Quantization.Q8, 16, 0, 1)).isProblem(400, "invalid", "dimensions");
        post(path, settings(1 << 20, Quantization.Q8, 16, 0, 1)).isProblem(400, "over-limit", "dimensions");
        post(path, settings(2, Quantization.Q8, 16, -1, 1)).isProblem(400, "invalid", "dimensions");
        post(path, settings(2, Quantization.Q8, 0, 0, 1)).isProblem(400, "invalid", "body");
        post(path, settings(2, Quantization.Q8, 1 << 20, 0, 1)).isProblem(400, "invalid", "m");
        post(path, settings(2, Quantization.Q8, 16, 1, 1)).isProblem(400, "invalid", "reduce");
        post(path, settings(2, Quantization.XPREQ8, 16, 4, 1)).isProblem(400, "invalid", "reduce");
        post(path, settings(2, Quantization.Q8, 16, 0, 99)).isProblem(400, "over-limit", "replicas");
        post(path, Parts.ofElements(List.of(ELEMENT))).isProblem(400, "invalid", "body");
        post(path, Bytes.EMPTY).isProblem(400, "invalid", "body");
    }

    @Test
    void badPartsLeaveNoTraceAndOnlyTheRightDigestCommits() {
        String restore = begin();
        String parts = restore + "/parts";
        post(parts, beside(element(1, "", 1, 2, 3))).isProblem(400, "invalid", "vector");
        post(parts, beside(element(1, "", 1, Float.NaN))).isProblem(400, "invalid", "vector");
        post(parts, beside(element(1, "", 1, 256))).isProblem(400, "invalid", "vector");
        post(parts, beside(element(0, "", 1, 2))).isProblem(400, "invalid", "body");
        post(parts, beside(element(1, "[".repeat(100), 1, 2))).isProblem(400, "over-limit", "attributes");
        post(parts, Bytes.wrap(new Event(null, List.of(new Change.Remove(Bytes.EMPTY))).encode()))
                .isProblem(400, "invalid", "body");
        post(parts, SETTINGS).isProblem(400, "invalid", "body");
        byte[] flipped = Parts.ofElements(List.of(ELEMENT)).array();
        flipped[flipped.length - 1] ^= 1;
        post(parts, Bytes.wrap(flipped)).isProblem(400, "invalid", "body");
        commit(restore, 0, 0).isProblem(400, "invalid", "size");

        post(parts, Parts.ofElements(List.of(ELEMENT))).ok();
        commit(restore, 2, Digest.of(ELEMENT)).isProblem(400, "invalid", "size");
        commit(restore, 1, 1).isProblem(400, "invalid", "digest");
        api.get(set).isProblem(404, "not-found", "set");
        assertThat(commit(restore, 1, Digest.of(ELEMENT)).ok().get("replaced").asBoolean())
                .isFalse();
        commit(restore, 1, Digest.of(ELEMENT)).isProblem(404, "not-found", "restore");
        JsonNode restored = api.get(set + "/elements/a").ok();
        assertThat(restored.get("version").asInt()).isEqualTo(7);
        assertThat(restored.get("updatedAt").asText()).isEqualTo("1970-01-01T00:00:02.000Z");
    }

    @Test
    void abandoningARestoreNeverTouchesTheSetItself() {
        api.put(set + "/elements/a", "{'vector': [1]}").ok();
        String restore = begin();
        api.delete(restore).ok();
        for (String path : List.of(restore, set + "/restores/0", set + "/restores/268435456", set + "/restores/x")) {
            api.delete(path).isProblem(404, "not-found", "restore");
        }
        api.get(set + "/elements/a").ok();
    }

    @Test
    void snapshotDescribesItsSetUntilItIsClosed() {
        api.post(set + "/snapshots", "").isProblem(404, "not-found", "set");
        api.put(set + "/elements/a", "{'vector': [1]}").ok();
        JsonNode opened = api.post(set + "/snapshots", "").ok();
        assertThat(opened.get("digest")).isEqualTo(api.get(set).ok().get("digest"));
        String snapshot = "/v1/snapshots/" + opened.get("id").asText();
        api.get(snapshot + "/parts/2").isProblem(400, "invalid", "part");
        api.get(snapshot + "/parts/-1").isProblem(400, "invalid", "part");
        api.delete(snapshot).ok();
        for (String path : List.of(snapshot, "/v1/snapshots/" + "0".repeat(32), "/v1/snapshots/x")) {
            api.get(path + "/parts/0").isProblem(404, "not-found", "snapshot");
        }
    }

    private String begin() {
        return set + "/restores/" + post(set + "/restores", SETTINGS).ok().get("id");
    }

    private Answer post(String path, Bytes part) {
        return api.send("POST", path, part.array());
    }

    private Answer commit(String restore, int size, long digest) {
        return api.post(
                restore + "/commit",
                "{'size': %s, 'digest': '%s'}".formatted(size, HexFormat.of().toHexDigits(digest)));
    }

    private static Bytes beside(Change.Put bad) {
        return Parts.ofElements(List.of(new Change.Put(Bytes.utf8("good"), ELEMENT.vector(), ELEMENT.revision()), bad));
    }

    private static Change.Put element(long version, String attributes, float... vector) {
        return new Change.Put(
                Bytes.utf8("a"), Vector.of(vector), new Revision(version, 1000, 2000, Bytes.utf8(attributes)));
    }

    private static Bytes settings(int dimensions, Quantization quantization, int m, int input, int replicas) {
        return Parts.ofSettings(new SetSettings(
                new IndexSettings(dimensions, Metric.L2, quantization, IndexKind.GRAPH, m, 100),
                input,
                0,
                false,
                replicas));
    }
}
