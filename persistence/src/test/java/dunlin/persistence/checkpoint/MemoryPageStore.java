package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.diskann.memory.NoRoomException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Keeps pages in a map, which a test may look into and damage. */
final class MemoryPageStore implements PageStore {
    record Address(long setId, PageKey key) {}

    final Map<Address, Bytes> pages = new ConcurrentHashMap<>();
    volatile long room = Long.MAX_VALUE;

    @Override
    public List<Page> read(Generation generation, long first, long last) {
        return pages.keySet().stream()
                .filter(at -> at.setId() == generation.setId() && at.key().generation() == generation.number())
                .filter(at -> first <= at.key().number() && at.key().number() <= last)
                .map(at -> new Page(at.key().number(), pages.get(at)))
                .toList();
    }

    @Override
    public void requireRoom(long bytes) {
        if (bytes > room) {
            throw new NoRoomException(NoRoomException.Kind.DISK, "the page store is full");
        }
    }

    @Override
    public void add(Generation generation, List<Page> added) {
        for (Page page : added) {
            pages.put(new Address(generation.setId(), new PageKey(generation.number(), page.number())), page.data());
        }
    }

    @Override
    public void copy(Generation from, List<Long> numbers, Generation to) {
        for (long number : numbers) {
            PageKey key = new PageKey(from.number(), number);
            pages.put(new Address(to.setId(), key), pages.get(new Address(from.setId(), key)));
        }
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
