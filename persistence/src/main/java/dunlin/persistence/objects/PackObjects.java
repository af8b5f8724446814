package dunlin.persistence.objects;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import dunlin.persistence.bucket.Bucket;
import dunlin.persistence.format.Pack;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.pages.StoredObjects;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Gatherers;

/** Writes pages into objects and reads them back, several objects at once. Any thread may call, and every method blocks. */
final class PackObjects {
    /** About 4 MiB. */
    static final int PAGES_PER_OBJECT = 1024;

    private final Bucket bucket;
    private final String folder;
    private final StoredObjects table;
    private final Executor requests;

    /** @param folder that of this cluster's objects, so that it can never touch another's */
    PackObjects(Bucket bucket, String folder, StoredObjects table, Executor requests) {
        this.bucket = bucket;
        this.folder = folder;
        this.table = table;
        this.requests = requests;
    }

    /** @param commit takes the objects into use, once each has been read back whole */
    void write(Map<PageKey, Bytes> pages, Consumer<List<Pack>> commit) {
        List<Pack> packs = pages.keySet().stream()
                .sorted()
                .gather(Gatherers.windowFixed(PAGES_PER_OBJECT))
                .map(keys -> {
                    SortedMap<PageKey, Bytes> some = new TreeMap<>();
                    keys.forEach(key -> some.put(key, requireNonNull(pages.get(key))));
                    return Pack.of(UUID.randomUUID().toString(), some);
                })
                .toList();
        List<String> names = packs.stream().map(Pack::object).toList();
        table.announce(names);
        try {
            var _ = inParallel(packs, pack -> put(pack, pack.contents(pages)));
            commit.accept(packs);
        } catch (RuntimeException e) {
            table.giveUp(names);
            throw e;
        }
    }

    /** Whatever the store gives for these pages, which may be wrong or nothing. */
    Map<PageKey, Bytes> read(List<Pack> packs) {
        Map<PageKey, Bytes> pages = new HashMap<>();
        inParallel(packs, this::readRange).forEach(pages::putAll);
        return pages;
    }

    /** Fails as damaged unless the whole object passes its checksum. */
    Map<PageKey, Bytes> readChecked(Pack pack) {
        Bytes contents = bucket.get(path(pack.object()), 0, pack.objectBytes()).orElse(Bytes.EMPTY);
        Pack.check(contents);
        return pack.pagesIn(contents, 0);
    }

    void delete(List<String> names) {
        var _ = inParallel(names, name -> {
            bucket.delete(path(name));
            return name;
        });
    }

    void list(Consumer<List<String>> names) {
        bucket.list(folder, names);
    }

    /** Events and rows are deleted on the strength of an object, so the store's word for it is not enough. */
    private Pack put(Pack pack, byte[] contents) {
        bucket.put(path(pack.object()), contents);
        if (!bucket.get(path(pack.object()), 0, contents.length).equals(Optional.of(Bytes.wrap(contents)))) {
            throw StorageException.objectStoreAway("it does not return what was just written", null);
        }
        return pack;
    }

    private Map<PageKey, Bytes> readRange(Pack pack) {
        int offset = pack.entries().getFirst().offset();
        Pack.Entry last = pack.entries().getLast();
        return pack.pagesIn(
                bucket.get(path(pack.object()), offset, last.offset() + last.length() - offset)
                        .orElse(Bytes.EMPTY),
                offset);
    }

    private String path(String name) {
        return folder + "/" + name;
    }

    /** It waits for all of them, even if one fails. */
    private <T, R> List<R> inParallel(List<T> items, Function<T, R> request) {
        List<CompletableFuture<R>> replies = items.stream()
                .map(item -> CompletableFuture.supplyAsync(() -> request.apply(item), requests))
                .toList();
        try {
            CompletableFuture.allOf(replies.toArray(CompletableFuture<?>[]::new))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
        return replies.stream().map(CompletableFuture::join).toList();
    }
}
