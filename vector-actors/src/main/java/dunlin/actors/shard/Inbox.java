package dunlin.actors.shard;

import dunlin.actors.call.Call;
import dunlin.actors.call.Lanes;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.residency.Authority;
import dunlin.persistence.ShardKey;
import dunlin.service.Read;
import dunlin.service.Refusal;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The requests that wait for this node's entities, from this node and from others. It stands in for their mailboxes, since
 * Pekko may drop a message: an entity is only told that there is work, and takes all that has gathered as one batch. A
 * request whose slot is not here is bounced. Any thread may call.
 */
public final class Inbox {
    private final Lanes<Request> lanes = new Lanes<>();
    private final Authority authority;
    private final Consumer<ShardKey> summon;

    private volatile boolean closed;
    private volatile boolean abandoned;

    public Inbox(Authority authority, Consumer<ShardKey> summon) {
        this.authority = authority;
        this.summon = summon;
    }

    public void submit(ShardKey key, Request request) {
        if (closed) {
            request.bounce();
        } else if (lanes.add(key, request)) {
            wake(key);
        }
    }

    /** Has the entity compare its copy with the database, and take it over if it is a replica. It never fails. */
    public CompletableFuture<?> verify(ShardKey key) {
        Request request = Request.lookup(new Call<>(new Read.Exists()));
        submit(key, request.whenBounced(() -> request.fail(Refusals.noOwner())));
        return request.ended;
    }

    /** The next batch, if any, which must be {@link #done}. A doubtful request goes alone, since it is looked up first. */
    List<Request> take(ShardKey key, int mostElements) {
        return lanes.take(key, mostElements, Request::weight, Request::isDoubtful);
    }

    /** Ends a batch. The requests given are to run again, before any other. */
    void done(ShardKey key, List<Request> again) {
        if (lanes.done(key, again)) {
            wake(key);
        }
    }

    /** Repeats the messages that may have been lost. An entity that has no use for one ignores it. */
    public void wakeAll() {
        busy().forEach(this::wake);
    }

    /** The shards with a request that is waiting or under way. */
    public Set<ShardKey> busy() {
        return lanes.busy();
    }

    /** Refuses every request that no entity has taken. */
    public void refuseWaiting(Refusal refusal) {
        busy().forEach(key -> lanes.removeWaiting(key).forEach(request -> request.fail(refusal)));
    }

    /** Bounces the requests that come from now on. */
    public void close() {
        closed = true;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Also bounces those that no entity has taken, or that one puts back. */
    public void abandon() {
        closed = true;
        abandoned = true;
        wakeAll();
    }

    private void wake(ShardKey key) {
        if (authority.holds(key.slot()) && !abandoned) {
            summon.accept(key);
        } else {
            lanes.removeWaiting(key).forEach(Request::bounce);
        }
    }
}
