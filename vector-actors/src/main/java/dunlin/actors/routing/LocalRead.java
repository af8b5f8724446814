package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.residency.ReadMeter;
import dunlin.actors.residency.Reader;
import dunlin.load.RequestScope;
import dunlin.persistence.copy.ReadView;
import java.util.function.Supplier;

/**
 * A read of a copy in memory, which closes its view when it ends. It starts on the caller's thread if it looks cheap.
 * Otherwise, or if it turns out not to be, it runs in its client's turn. If the heap has no room for it, it lets go of what
 * it has, waits without a thread, and runs again.
 */
record LocalRead(Call<?> call, ReadView view, Supplier<Object> reading) {
    void start() {
        RequestScope scope = call.scope();
        if (scope == null) {
            end(call.outcome(reading));
        } else if (Reader.isCheap(call, view.stored())) {
            conclude(scope, attempt(scope, ReadMeter.Mode.BRIEF, 0));
        } else {
            runInTurn(scope, 0);
        }
    }

    private Call.Outcome attempt(RequestScope scope, ReadMeter.Mode mode, long reserved) {
        return call.outcome(() -> {
            try {
                return ReadMeter.run(scope, mode, reserved, reading);
            } catch (ReadMeter.Postponed postponed) {
                return postponed;
            }
        });
    }

    private void runInTurn(RequestScope scope, long bytes) {
        long cost = Reader.cost(call, view.stored());
        var _ = scope.whenReserved(bytes)
                .thenCompose(_ -> scope.inTurn(cost, () -> attempt(scope, ReadMeter.Mode.PATIENT, bytes)))
                .whenComplete((outcome, failure) ->
                        conclude(scope, failure == null ? outcome : new Call.Outcome(call, Refusals.of(failure))));
    }

    private void conclude(RequestScope scope, Call.Outcome outcome) {
        if (outcome.value() instanceof ReadMeter.Postponed postponed) {
            runInTurn(scope, postponed.bytes);
        } else {
            end(outcome);
        }
    }

    private void end(Call.Outcome outcome) {
        view.close();
        outcome.deliver();
    }
}
