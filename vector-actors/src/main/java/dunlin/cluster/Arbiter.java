package dunlin.cluster;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.StorageException;
import dunlin.service.NodeInfo;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.pekko.actor.AbstractExtensionId;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.Extension;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.coordination.lease.LeaseSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets the database choose which side of a split survives, as the lease of Pekko's split brain resolver. To acquire it
 * is to depose the nodes that are out of reach, which only a node that has not been deposed itself can do. The minority
 * tries later. So a side without the database never wins, and one node can outlive all the others.
 */
public final class Arbiter extends org.apache.pekko.coordination.lease.javadsl.Lease {
    private static final Logger LOG = LoggerFactory.getLogger(Arbiter.class);
    private static final AbstractExtensionId<Binding> ID = new AbstractExtensionId<>() {
        @Override
        public Binding createExtension(ExtendedActorSystem system) {
            return new Binding();
        }
    };

    private final LeaseSettings settings;
    private final Binding binding;

    /** Pekko builds the lease by reflection, and this is how it finds the node. */
    private static final class Binding implements Extension {
        volatile @Nullable Membership membership;
    }

    public Arbiter(LeaseSettings settings, ExtendedActorSystem system) {
        this.settings = settings;
        binding = ID.get(system);
    }

    static void bind(ActorSystem<?> system, Membership membership) {
        ID.get(system).membership = membership;
    }

    @Override
    public LeaseSettings getSettings() {
        return settings;
    }

    @Override
    public CompletionStage<Boolean> acquire() {
        Membership membership = requireNonNull(binding.membership);
        CompletableFuture<Boolean> won = new CompletableFuture<Boolean>()
                .completeOnTimeout(false, membership.timings.failover().toMillis(), TimeUnit.MILLISECONDS);
        membership.pools.background().execute(() -> {
            while (!won.isDone()) {
                try {
                    won.complete(depose(membership));
                } catch (StorageException e) {
                    LOG.debug("The database cannot settle the split yet", e);
                    LockSupport.parkNanos(membership.timings.beat().toNanos());
                }
            }
        });
        return won;
    }

    @Override
    public CompletionStage<Boolean> acquire(Consumer<Optional<Throwable>> whenLost) {
        return acquire();
    }

    /** Nothing is held. */
    @Override
    public CompletionStage<Boolean> release() {
        return CompletableFuture.completedFuture(true);
    }

    @Override
    public boolean checkLease() {
        return false;
    }

    private static boolean depose(Membership membership) {
        long self = membership.peers().self().id();
        List<Long> unreachable = membership.readView().nodes().stream()
                .filter(node -> node.state() == NodeInfo.State.UNREACHABLE && node.id() != self)
                .map(View.Node::id)
                .toList();
        return membership.tables.roster().depose(self, unreachable);
    }
}
