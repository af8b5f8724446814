package dunlin.actors;

import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Small keys, settings and operations. */
public final class Samples {
    public static final SetKey KEY = key("set");
    public static final Vector VECTOR = Vector.of(1, 2, 3);
    public static final SetSettings PLAIN = SetRules.newSettings(3, SetOptions.NONE, true);
    public static final Write.Stored NEW = new Write.Stored(true, 1);

    private Samples() {}

    public static SetKey key(String name) {
        return new SetKey(0, Bytes.utf8(name));
    }

    public static Write.NewElement element(String name) {
        return new Write.NewElement(Bytes.utf8(name), VECTOR, null, OptionalLong.empty());
    }

    public static Write.Put put(String... names) {
        return new Write.Put(Stream.of(names).map(Samples::element).toList(), SetOptions.NONE, false);
    }

    /** Why a future that has failed was refused. */
    public static Refusal.Kind refusal(CompletableFuture<?> failed) {
        return Refusal.of(failed.exceptionNow()).kind();
    }
}
