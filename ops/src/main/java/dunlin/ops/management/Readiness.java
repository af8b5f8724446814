package dunlin.ops.management;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.management.javadsl.ReadinessCheckSetup;

/** Whether the node takes commands, as {@code /ready} reports it. It starts as false. Any thread may call. */
public final class Readiness {
    private volatile boolean ready;
    private volatile BooleanSupplier obstacle = () -> false;

    public void set(boolean ready) {
        this.ready = ready;
    }

    /** Has the node report that it is not ready for as long as this holds. */
    public void unless(BooleanSupplier condition) {
        obstacle = condition;
    }

    /** Belongs in the setup of the actor system, where Pekko Management finds it. */
    public Setup setup() {
        Supplier<CompletionStage<Boolean>> check =
                () -> CompletableFuture.completedFuture(ready && !obstacle.getAsBoolean());
        return ReadinessCheckSetup.create(_ -> List.of(check));
    }
}
