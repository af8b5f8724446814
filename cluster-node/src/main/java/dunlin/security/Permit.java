package dunlin.security;

import dunlin.persistence.SetKey;
import dunlin.service.Confinement;
import dunlin.service.Refusal;

/**
 * What a client may do.
 *
 * @param name of its key, for the log. It is empty where there is no key
 */
public record Permit(String name, Access access, Confinement confinement) {
    /** For a client with no key, or with one that is wrong or has ended. */
    public static final Permit STRANGER = new Permit("", Access.NONE, Confinement.NONE);

    /** For every client of a node without keys. */
    static final Permit ANYBODY = new Permit("", Access.ADMIN, Confinement.NONE);

    public boolean isConfined() {
        return !confinement.isNone();
    }

    /** Throws a {@link Refusal} unless it has this access. */
    void require(Access needed) {
        if (!access.covers(needed)) {
            throw forbidden(needed == Access.ADMIN ? "this needs an admin key" : "this key may only read");
        }
    }

    /** Throws a {@link Refusal} unless it may change a set as a whole, and not only some of its elements. */
    void requireWhole(SetKey set) {
        require(Access.WRITE);
        confinement.require(set);
        if (confinement.elements() != null) {
            throw forbidden("this key is confined to some elements, and may not act on a whole set");
        }
    }

    static Refusal forbidden(String reason) {
        return new Refusal(Refusal.Kind.FORBIDDEN, null, reason);
    }
}
