package dunlin.actors;

import dunlin.actors.call.Call;
import dunlin.actors.call.Request;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Small keys, settings and operations. */
public final class Samples {
    public static final ShardKey KEY = key("set");
    public static final Vector VECTOR = Vector.of(1, 2, 3);
    public static final SetSettings PLAIN = SetRules.newSettings(3, SetOptions.NONE, true);
    public static final Write.Stored NEW = new Write.Stored(true, 1);

    private Samples() {}

    public static ShardKey key(String name) {
        return SetCatalog.headOf(new SetKey(0, Bytes.utf8(name)));
    }

    public static Write.NewElement element(String name) {
        return new Write.NewElement(Bytes.utf8(name), VECTOR, null, OptionalLong.empty());
    }

    public static Write.Put put(String... names) {
        return new Write.Put(Stream.of(names).map(Samples::element).toList(), SetOptions.NONE, false);
    }

    public static Request request(Call<?>... calls) {
        return Request.of(List.of(List.of(calls)));
    }

    /** Why a future that has failed was refused. */
    public static Refusal.Kind refusal(CompletableFuture<?> failed) {
        return Refusal.of(failed.exceptionNow()).kind();
    }
}
