package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.format.PageKey;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Keeps pages in a map, which a test may look into and damage. */
final class MemoryPageStore implements PageStore {
    record Address(long setId, PageKey key) {}

    final Map<Address, Bytes> pages = new ConcurrentHashMap<>();
    volatile long room = Long.MAX_VALUE;

    @Override
    public boolean isApart() {
        return false;
    }

    @Override
    public Map<PageKey, Bytes> read(long setId, List<PageKey> keys) {
        return keys.stream()
                .filter(key -> pages.containsKey(new Address(setId, key)))
                .collect(Collectors.toMap(key -> key, key -> pages.get(new Address(setId, key))));
    }

    @Override
    public void requireRoom(long bytes) {
        if (bytes > room) {
            throw new NoRoomException(NoRoomException.Kind.DISK, "the page store is full");
        }
    }

    @Override
    public void add(Generation generation, Map<PageKey, Bytes> added) {
        added.forEach((key, data) -> pages.put(new Address(generation.setId(), key), data));
    }

    @Override
    public boolean copy(long setId, List<PageKey> keys, Generation to) {
        add(to, read(setId, keys));
        return true;
    }

    @Override
    public void prune(Generation current, Predicate<PageKey> isReferenced) {
        pages.keySet().removeIf(at -> at.setId() == current.setId() && !isReferenced.test(at.key()));
    }

    @Override
    public void deleteAll(List<Long> setIds) {
        pages.keySet().removeIf(at -> setIds.contains(at.setId()));
    }

    List<PageKey> keys() {
        return pages.keySet().stream().map(Address::key).toList();
    }
}
