package dunlin.persistence.objects;

import dunlin.diskann.Bytes;
import dunlin.persistence.bucket.Bucket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** A real bucket whose answers a test can spoil. */
final class UnreliableBucket implements Bucket {
    /** So many of the next reads of pages have a wrong byte. */
    final AtomicInteger badReads = new AtomicInteger();

    volatile Runnable afterPut = () -> {};
    private final Bucket real;

    UnreliableBucket(Bucket real) {
        this.real = real;
    }

    @Override
    public void put(String name, byte[] bytes) {
        real.put(name, bytes);
        afterPut.run();
    }

    @Override
    public Optional<Bytes> get(String name, int offset, int length) {
        Optional<Bytes> part = real.get(name, offset, length);
        if (name.contains("/") && badReads.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
            part.ifPresent(bytes -> bytes.array()[bytes.length() - 1] ^= 1);
        }
        return part;
    }

    @Override
    public void delete(String name) {
        real.delete(name);
    }

    @Override
    public void list(String folder, Consumer<List<String>> names) {
        real.list(folder, names);
    }

    @Override
    public void close() {
        real.close();
    }
}
