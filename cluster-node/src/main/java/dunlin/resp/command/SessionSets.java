package dunlin.resp.command;

import dunlin.load.RequestScope;
import dunlin.persistence.SetKey;
import dunlin.resp.session.Session;
import dunlin.security.Guard;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.VectorService;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends the operations of one command to the service, under the key that the connection had when the command started. */
public record SessionSets(
        Session session, Guard guard, @Nullable RequestScope scope) implements Action.Sets {
    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        return session.readsReplicas() && operation instanceof Read<R> read
                ? service().readAnyCopy(key, read)
                : service().submit(key, operation);
    }

    @Override
    public VectorService service() {
        return scope == null ? guard.sets() : guard.sets().within(scope);
    }

    @Override
    public void keep(long bytes) {
        if (scope != null) {
            scope.memory().add(bytes);
        }
    }
}
