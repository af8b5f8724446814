package dunlin.faults;

import static dunlin.faults.MadeHistory.FAILED;
import static dunlin.faults.MadeHistory.UNKNOWN;
import static dunlin.faults.MadeHistory.ok;
import static dunlin.faults.MadeHistory.operation;
import static dunlin.faults.Verb.DEL;
import static dunlin.faults.Verb.VADD;
import static dunlin.faults.Verb.VEMB;
import static dunlin.faults.Verb.VGETATTR;
import static dunlin.faults.Verb.VISMEMBER;
import static dunlin.faults.Verb.VREM;
import static dunlin.faults.Verb.VSETATTR;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LinearizabilityTest {
    private static final Operation ADDED = ok(0, 1, VADD, 1, 1);

    @Test
    void lostWriteIsCaught() {
        assertFailsAtLast(ADDED, ok(2, 3, VEMB, 0, 0));
        assertFailsAtLast(ADDED, ok(2, 3, VSETATTR, 2, 1), ok(4, 5, VGETATTR, 0, 1));
        assertFailsAtLast(ADDED, ok(2, 3, VREM, 0, 1), ok(4, 5, VISMEMBER, 0, 1));
    }

    @Test
    void staleReadIsCaughtEvenWhileTheWriteIsInFlight() {
        assertFailsAtLast(ADDED, ok(2, 3, VADD, 2, 0), ok(4, 5, VEMB, 0, 1));
        assertFailsAtLast(ADDED, ok(2, 9, VADD, 2, 0), ok(3, 4, VEMB, 0, 2), ok(5, 6, VEMB, 0, 1));
    }

    @Test
    void writeAppliedTwiceIsCaughtByItsReply() {
        assertFailsAtLast(ok(0, 1, VADD, 1, 0));
        assertFailsAtLast(ADDED, ok(2, 3, VREM, 0, 0));
    }

    @Test
    void writeOfUnknownOutcomeMayLandLateButOnlyOnce() {
        Operation doubtful = operation(0, 1, VADD, 1, UNKNOWN);
        assertFailsAtLast(
                doubtful, ok(2, 3, VEMB, 0, 0), ok(4, 5, VEMB, 0, 1), ok(6, 7, VREM, 0, 1), ok(8, 9, VEMB, 0, 1));
        assertFailsAtLast(doubtful, ok(2, 3, VREM, 0, 1), ok(4, 5, VREM, 0, 1));
    }

    @Test
    void writeCannotBeSeenIfItWasRefusedOrNotYetSent() {
        assertFailsAtLast(operation(0, 1, VADD, 1, FAILED), ok(2, 3, VISMEMBER, 0, 1));
        Operation early = ok(0, 1, VEMB, 0, 1);
        assertThat(Linearizability.firstViolation(List.of(early, operation(2, 3, VADD, 1, UNKNOWN))))
                .contains(early);
    }

    @Test
    void pipelineKeepsItsOrder() {
        Operation second = ok(2, 4, VADD, 3, 0);
        Operation first = new Operation(second.client(), ok(2, 3, VADD, 2, 0).command(), 2, 3, second.outcome());
        assertFailsAtLast(ADDED, first, second, ok(5, 6, VEMB, 0, 2));
    }

    @Test
    void delRemovesEachElementOfItsKey() {
        var history = new History();
        history.add(ADDED, false);
        var delete = new Command(DEL, Element.allOf("set", 1).getLast(), 0);
        history.add(new Operation("other", delete, 2, 3, new Outcome.Ok(1)), false);
        history.add(ok(4, 5, VEMB, 0, 0), false);
        assertThat(history.check(history.elementsSince(0))).isEmpty();
        history.add(ok(6, 7, VEMB, 0, 1), false);
        assertThat(history.check(history.elementsSince(0)))
                .singleElement()
                .returns(Finding.Kind.VIOLATION, Finding::kind);
    }

    @Test
    void longValidHistoriesWithManyUnknownOutcomesPass() {
        for (int seed = 0; seed < 10; seed++) {
            assertThat(Linearizability.firstViolation(MadeHistory.valid(new Random(seed), 1000, 0.1)))
                    .as("seed %d", seed)
                    .isEmpty();
        }
    }

    @Test
    void itAgreesWithTryingEveryOrder() {
        int rejected = 0;
        for (int seed = 0; seed < 3000; seed++) {
            Random random = new Random(seed);
            List<Operation> history = MadeHistory.valid(random, 8, 0.3);
            int changed = random.nextInt(history.size());
            Operation old = history.get(changed);
            var reply = new Outcome.Ok(random.nextInt(old.verb().readsValue() ? 9 : 2));
            history.set(changed, new Operation(old.client(), old.command(), old.start(), old.end(), reply));
            boolean expected = hasOrder(history, Register.ABSENT);
            assertThat(Linearizability.firstViolation(history).isEmpty())
                    .as("seed %d", seed)
                    .isEqualTo(expected);
            rejected += expected ? 0 : 1;
        }
        assertThat(rejected).isBetween(500, 2500);
    }

    private static boolean hasOrder(List<Operation> left, Register register) {
        List<Operation> required = left.stream()
                .filter(each -> each.outcome() instanceof Outcome.Ok)
                .toList();
        return required.isEmpty()
                || left.stream()
                        .filter(next -> required.stream().noneMatch(other -> other.end() < next.start()))
                        .filter(next -> !(next.outcome() instanceof Outcome.Ok(int reply))
                                || register.allows(next.verb(), reply))
                        .anyMatch(next -> {
                            List<Operation> rest = new ArrayList<>(left);
                            rest.remove(next);
                            return hasOrder(
                                    rest,
                                    register.after(next.verb(), next.command().value()));
                        });
    }

    private static void assertFailsAtLast(Operation... operations) {
        List<Operation> history = List.of(operations);
        assertThat(Linearizability.firstViolation(history.subList(0, history.size() - 1)))
                .isEmpty();
        assertThat(Linearizability.firstViolation(history)).contains(history.getLast());
    }
}
