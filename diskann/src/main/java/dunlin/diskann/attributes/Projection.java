package dunlin.diskann.attributes;

import dunlin.diskann.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Cuts attributes down to some fields, which stay where they are in their objects and arrays. Any thread may call. */
public final class Projection {
    private final PathTree wanted;

    public Projection(List<FieldPath> fields) {
        wanted = PathTree.of(fields);
    }

    /** Attributes that are not a JSON object have none of the fields. */
    public Bytes apply(Bytes attributes) {
        try {
            return StoredJson.object(keep(StoredJson.members(attributes).values(), wanted::child));
        } catch (IOException notJson) {
            return StoredJson.object(List.of());
        }
    }

    private static List<StoredJson.Member> keep(
            Collection<StoredJson.Member> members, Function<String, @Nullable PathTree> wanted) throws IOException {
        List<StoredJson.Member> kept = new ArrayList<>();
        for (StoredJson.Member member : members) {
            PathTree part = wanted.apply(member.key());
            if (part == null) {
                continue;
            }
            if (part.isWhole()) {
                kept.add(member);
                continue;
            }
            boolean isArray = member.startsWith('[');
            List<StoredJson.Member> inner = isArray
                    ? keep(StoredJson.items(member.value()), _ -> part)
                    : keep(StoredJson.members(member.value()).values(), part::child);
            if (!inner.isEmpty()) {
                kept.add(member.with(isArray ? StoredJson.array(inner) : StoredJson.object(inner)));
            }
        }
        return kept;
    }
}
