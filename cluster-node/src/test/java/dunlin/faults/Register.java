package dunlin.faults;

/** The model of one element: the values in its vector and its attributes, or two zeros while it is absent. */
record Register(int vector, int attributes) {
    static final Register ABSENT = new Register(0, 0);

    boolean isPresent() {
        return vector != 0;
    }

    Register after(Verb verb, int value) {
        return switch (verb) {
            case VADD -> new Register(value, value);
            case VSETATTR -> isPresent() ? new Register(vector, value) : this;
            case VREM, DEL -> ABSENT;
            case VEMB, VGETATTR, VISMEMBER -> this;
        };
    }

    int replyTo(Verb verb) {
        return switch (verb) {
            case VADD -> isPresent() ? 0 : 1;
            case VREM, VSETATTR, DEL, VISMEMBER -> isPresent() ? 1 : 0;
            case VEMB -> vector;
            case VGETATTR -> attributes;
        };
    }

    /** DEL may also have found the key because of another element. */
    boolean allows(Verb verb, int reply) {
        return reply == replyTo(verb) || (verb == Verb.DEL && reply == 1);
    }
}
