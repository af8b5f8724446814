package dunlin.resp;

import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** A filter, as the node is sent it and as the {@link Model} applies it. */
record Condition(String text, Predicate<Model.Entry> holds) {
    /** Half of them are absent. */
    static Condition draw(Random random) {
        return random.nextBoolean() ? new Condition("", _ -> true) : drawPresent(random);
    }

    static Condition drawPresent(Random random) {
        int bound = random.nextInt(10);
        return switch (random.nextInt(3)) {
            case 0 -> onN(".n>=" + bound, n -> n >= bound);
            case 1 -> onN(bound + "<=.n<" + (bound + 4), n -> bound <= n && n < bound + 4);
            default -> onN(".n%3==1||.n==" + bound, n -> n % 3 == 1 || n == bound);
        };
    }

    boolean isAbsent() {
        return text.isEmpty();
    }

    private static Condition onN(String text, IntPredicate holds) {
        return new Condition(text, entry -> entry.n() != null && holds.test(entry.n()));
    }
}
