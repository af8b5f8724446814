package dunlin.ops.management;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.management.javadsl.ReadinessCheckSetup;

/** Whether the node takes commands, as {@code /ready} reports it. It starts as false. Any thread may call. */
public final class Readiness {
    private volatile boolean ready;

    public void set(boolean ready) {
        this.ready = ready;
    }

    /** Belongs in the setup of the actor system, where Pekko Management finds it. */
    public Setup setup() {
        Supplier<CompletionStage<Boolean>> check = () -> CompletableFuture.completedFuture(ready);
        return ReadinessCheckSetup.create(_ -> List.of(check));
    }
}
