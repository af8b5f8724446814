package dunlin.faults;

/** The commands whose histories are checked. */
enum Verb {
    VADD,
    VREM,
    VSETATTR,
    DEL,
    VEMB,
    VGETATTR,
    VISMEMBER;

    boolean writes() {
        return storesValue() || this == VREM || this == DEL;
    }

    boolean storesValue() {
        return this == VADD || this == VSETATTR;
    }

    boolean readsValue() {
        return this == VEMB || this == VGETATTR;
    }
}
