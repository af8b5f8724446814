package dunlin.persistence.bucket;

import dunlin.diskann.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Where objects are kept. Any thread may call. Methods block, and fail with a {@link dunlin.persistence.StorageException}. */
public interface Bucket extends AutoCloseable {
    /** Stores the whole object durably, or leaves what was there. The name may have one slash, after its folder. */
    void put(String name, byte[] bytes);

    /** Part of an object, which is short if the object ends sooner. It is empty if there is no such object. */
    Optional<Bytes> get(String name, int offset, int length);

    /** Does nothing if there is no such object. */
    void delete(String name);

    /** Hands over the names within a folder, at most a thousand at a time and never none. */
    void list(String folder, Consumer<List<String>> names);

    @Override
    void close();
}
