package dunlin.actors.shard;

import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.MergePatch;
import dunlin.diskann.filter.Filter;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Plans the merge patches of one batch, and keeps what they write within bounds. */
final class Merger {
    /** No sender has reserved heap for the attributes that its patch rewrites, so a batch takes only about this much. */
    private static final long BATCH_BYTES = 4 << 20;

    private final int maxAttributeBytes;
    private long plannedBytes;

    Merger(int maxAttributeBytes) {
        this.maxAttributeBytes = maxAttributeBytes;
    }

    List<Write.Merged> plan(Write.Merge merge, Draft draft) {
        Filter filter = merge.filter();
        Set<Bytes> chosen = new HashSet<>(filter == null ? merge.names() : draft.matching(merge.names(), filter));
        Map<Bytes, Bytes> merged = new HashMap<>();
        long bytes = plannedBytes;
        for (int i = 0; i < merge.names().size() && bytes < BATCH_BYTES; i++) {
            Bytes name = merge.names().get(i);
            Optional<Bytes> before = chosen.remove(name) ? draft.attributes(name) : Optional.empty();
            if (before.isPresent()) {
                Bytes after = apply(merge.patch(), name, before.get(), i);
                draft.requireWithin(name, after);
                merged.put(name, after);
                bytes += after.length();
            }
        }
        plannedBytes = bytes;
        List<Write.Merged> results = new ArrayList<>(merge.names().size());
        for (Bytes name : merge.names()) {
            Bytes attributes = merged.remove(name);
            if (attributes == null) {
                results.add(chosen.contains(name) ? Write.Merged.DEFERRED : Write.Merged.SKIPPED);
            } else {
                var change = new Write.SetAttributes(name, attributes, OptionalLong.empty(), merge.lifetime());
                results.add(new Write.Merged(draft.revise(change).orElseThrow().version()));
            }
        }
        return results;
    }

    private Bytes apply(Bytes patch, Bytes name, Bytes attributes, int position) {
        Bytes merged = MergePatch.apply(attributes, patch)
                .orElseThrow(() -> Refusals.invalid(
                                "merge", attributesOf(name) + " are not JSON, so nothing can be merged into them")
                        .at(position));
        if (merged.length() > maxAttributeBytes) {
            String reason = attributesOf(name) + " would be " + merged.length() + " bytes long, over the limit of ";
            throw Refusals.tooLarge("merge", reason + maxAttributeBytes).at(position);
        }
        return merged;
    }

    private static String attributesOf(Bytes name) {
        return "the attributes of the element '%.200s'".formatted(name);
    }
}
