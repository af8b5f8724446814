package dunlin.actors.catalog;

import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Write;
import org.jspecify.annotations.Nullable;

/** Which shard of a partitioned set an operation belongs to. */
public final class Addressing {
    private Addressing() {}

    /** Whether it concerns the key and not the elements, so that it is the head's. */
    public static boolean isForHead(Operation<?> operation) {
        return switch (operation) {
            case Write.Create _,
                    Write.Drop _,
                    Write.Expire _,
                    Write.Stage _,
                    Write.Adopt _,
                    Write.Upkeep<?> _,
                    Read.Exists _,
                    Read.Deadline _ -> true;
            case Write.Put _,
                    Write.Remove _,
                    Write.SetAttributes _,
                    Write.Fill _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Search _,
                    Read.Links _,
                    Read.Sample _,
                    Read.Range _ -> false;
        };
    }

    /**
     * Throws {@link Misrouted} unless the entity of this key should run the operation.
     *
     * @param settings null where the key names no set, or one that has expired
     */
    public static void check(SetKey key, @Nullable SetSettings settings, Operation<?> operation) {
        if ((settings == null ? key.isPartition() : settings.isHeadAt(key)) && !isForHead(operation)) {
            throw new Misrouted(settings);
        }
    }
}
