package dunlin.actors.catalog;

import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Confinement;
import dunlin.service.Misrouted;
import org.jspecify.annotations.Nullable;

/**
 * How far an operation has got from the name that its client gave to the head of its set. The two differ only past an alias.
 * Since an alias follows a rename, a set that is not where its alias said may have just moved, and so the alias is asked again.
 *
 * @param head where the operation goes next
 * @param missed the head that last had no set. If the alias still names it, there really is none
 * @param aliases how many it has passed since the origin
 */
public record Trail(
        ShardKey origin, ShardKey head, @Nullable ShardKey missed, int aliases) {
    public static Trail from(ShardKey origin) {
        return new Trail(origin, origin, null, 0);
    }

    /** Whether finding no set means that the operation must start again, and may not create one. */
    public boolean expectsSet() {
        return aliases > 0 && !head.equals(missed);
    }

    /** For an operation that has found no set where it {@linkplain #expectsSet expected} one. */
    public Trail afterMiss() {
        return new Trail(origin, origin, head, 0);
    }

    /** For an operation that was sent back. It throws a {@link Refusal} if an alias leads where its client may not go. */
    public Trail after(Misrouted answer, Confinement confinement) {
        if (answer.head().isEmpty()) {
            return answer.isAbsence() && aliases > 0 ? afterMiss() : from(origin);
        }
        Bytes name = answer.head().get().aliasOf();
        if (name == null) {
            return this;
        } else if (aliases == Catalog.MOST_ALIASES_IN_A_ROW) {
            throw Refusals.invalid("set", "the alias leads only to other aliases");
        }
        SetKey set = new SetKey(head.set().database(), name);
        confinement.follow(set);
        return new Trail(origin, SetCatalog.headOf(set), missed, aliases + 1);
    }
}
