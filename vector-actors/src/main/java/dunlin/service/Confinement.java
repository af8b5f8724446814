package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The part of the database that a client is held to.
 *
 * @param names those of the sets and aliases that it may use, in any database. Null for all
 * @param elements the only ones that exist for it. Null for all
 * @param holder tells it from other confined clients, whose snapshots it may not read. Empty if it is not confined
 */
public record Confinement(
        @Nullable Predicate<Bytes> names, @Nullable Filter elements, String holder) {
    public static final Confinement NONE = new Confinement(null, null, "");

    public Confinement withElements(@Nullable Filter others) {
        return new Confinement(names, others, holder);
    }

    public boolean isNone() {
        return names == null && elements == null;
    }

    public boolean reaches(SetKey name) {
        return names == null || names.test(name.name());
    }

    /** For a name that the client has given. It throws a {@link Refusal}. */
    public void require(SetKey name) {
        if (!reaches(name)) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "set", "this key may not use a set of that name");
        }
    }

    /** For the name that an alias has led to. It throws a {@link Refusal}. */
    public void follow(SetKey name) {
        if (!reaches(name)) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "set", "this key may not use the set that the alias stands for");
        }
    }

    /** For a write to an element that exists, but not for the client. */
    public static Refusal idIsTaken() {
        return new Refusal(Refusal.Kind.FORBIDDEN, "id", "the id is taken by an element that this key may not use");
    }

    /** For an element that the client wants to store. It throws a {@link Refusal}. */
    public static void requireWithin(@Nullable Filter elements, Bytes name, Bytes attributes, Language language) {
        if (elements != null && !elements.matches(name, attributes, language)) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN, "attributes", "this key may only store elements that match its condition");
        }
    }
}
