package dunlin.diskann.filter.value;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object. Its keys are sorted, so two with the same members are {@code equals}. */
public record Struct(List<String> keys, List<Value> values) implements Value {
    /** Of two equal keys the first counts, as in Redis. It sorts the list. */
    public static Struct of(List<Map.Entry<String, Value>> members) {
        members.sort(Map.Entry.comparingByKey());
        List<String> keys = new ArrayList<>(members.size());
        List<Value> values = new ArrayList<>(members.size());
        for (Map.Entry<String, Value> member : members) {
            if (keys.isEmpty() || !keys.getLast().equals(member.getKey())) {
                keys.add(member.getKey());
                values.add(member.getValue());
            }
        }
        return new Struct(List.copyOf(keys), List.copyOf(values));
    }

    public @Nullable Value get(String key) {
        int place = Collections.binarySearch(keys, key);
        return place < 0 ? null : values.get(place);
    }

    @Override
    public boolean isTrue() {
        return true;
    }

    @Override
    public boolean isPlain() {
        return false;
    }

    @Override
    public long memoryBytes() {
        long bytes = 88;
        for (int i = 0; i < keys.size(); i++) {
            bytes += 8 + keys.get(i).length() + values.get(i).memoryBytes();
        }
        return bytes;
    }
}
