package dunlin.faults;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes histories of one element for the checkers' tests. */
final class MadeHistory {
    static final Element ELEMENT = new Element("set", 1, 0);
    static final Outcome UNKNOWN = new Outcome.Unknown("timeout");
    static final Outcome FAILED = new Outcome.Failed("TRYAGAIN");

    private MadeHistory() {}

    static Operation ok(long start, long end, Verb verb, int value, int reply) {
        return operation(start, end, verb, value, new Outcome.Ok(reply));
    }

    /** By a client of its own. */
    static Operation operation(long start, long end, Verb verb, int value, Outcome outcome) {
        String client = "client-" + end + "-" + value;
        return new Operation(client, new Command(verb, ELEMENT, value), start, end, outcome);
    }

    /** What a correct register gives: each operation has its instant, which may come after a timeout. */
    static List<Operation> valid(Random random, int length, double unknownShare) {
        List<Operation> history = new ArrayList<>();
        Register register = Register.ABSENT;
        for (int value = 1; value <= length; value++) {
            Verb verb = Workload.pick(List.of(Verb.values()), random);
            long instant = 10L * value;
            long start = instant - random.nextInt(40);
            boolean takesEffect = true;
            if (random.nextDouble() < unknownShare) {
                history.add(operation(start - random.nextInt(60), start, verb, value, UNKNOWN));
                takesEffect = random.nextBoolean();
            } else {
                history.add(ok(start, instant + random.nextInt(40), verb, value, register.replyTo(verb)));
            }
            register = takesEffect ? register.after(verb, value) : register;
        }
        return history;
    }
}
