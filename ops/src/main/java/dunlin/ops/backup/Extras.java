package dunlin.ops.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.util.List;

/**
 * What a backup has besides its sets.
 *
 * @param keys each as {@code GET /v1/keys?hashes=true} gives it
 */
public record Extras(List<SavedAlias> aliases, List<JsonNode> keys) {
    /** An alias, and the name of its set in the same database. */
    public record SavedAlias(SetKey alias, Bytes set) {
        public SetKey target() {
            return new SetKey(alias.database(), set);
        }
    }

    boolean isEmpty() {
        return aliases.isEmpty() && keys.isEmpty();
    }
}
