package dunlin.diskann.attributes;

import dunlin.diskann.Bytes;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** RFC 7396. The members that a patch does not name keep their order and their spelling. */
public final class MergePatch {
    private MergePatch() {}

    /**
     * Merges a patch, which must be an object. The result is empty if either is not JSON.
     *
     * @param attributes empty for none
     */
    public static Optional<Bytes> apply(Bytes attributes, Bytes patch) {
        try {
            return Optional.of(merge(attributes, patch));
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }

    private static Bytes merge(Bytes target, Bytes patch) throws IOException {
        Map<String, StoredJson.Member> members = StoredJson.members(target);
        for (StoredJson.Member change : StoredJson.members(patch).values()) {
            StoredJson.Member old = members.get(change.key());
            if (change.startsWith('n')) {
                members.remove(change.key());
            } else if (change.startsWith('{')) {
                members.put(change.key(), change.with(merge(old == null ? Bytes.EMPTY : old.value(), change.value())));
            } else {
                members.put(change.key(), change);
            }
        }
        return StoredJson.object(members.values());
    }
}
