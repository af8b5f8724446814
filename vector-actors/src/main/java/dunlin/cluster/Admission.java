package dunlin.cluster;

import dunlin.persistence.StartFailure;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.jdbc.Roster;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.AddressFromURIString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets a starting node into the one cluster that its database belongs to. Before it joins, a member must prove to be
 * beating in this very database. Before it founds, the table of nodes must be empty. For one thread.
 */
final class Admission {
    private static final Logger LOG = LoggerFactory.getLogger(Admission.class);
    private static final Wire.Request HELLO =
            Wire.Request.newBuilder().setHello(Values.NONE).build();
    private static final Duration PAUSE = Duration.ofMillis(200);

    private static final Duration HELLO_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration LOG_INTERVAL = Duration.ofSeconds(10);

    private final Membership membership;
    private final Applicant applicant;
    private final Supplier<Leads> discovery;
    private final DataFolder folder;
    private final Roster roster;
    private final Peer self;
    private final String databaseId;
    private final long failoverMillis = Timings.CONFIGURED.failover().toMillis();
    private final List<String> contacts = new ArrayList<>();

    /** Since when a seed has claimed this database without being found in it. */
    private final Map<String, Long> unproven = new HashMap<>();

    private Leads leads;

    Admission(Membership membership, Applicant applicant, Supplier<Leads> discovery, DataFolder folder) {
        this.discovery = discovery;
        leads = discovery.get();
        this.membership = membership;
        this.applicant = applicant;
        this.folder = folder;
        roster = membership.tables.roster();
        self = membership.peers().self();
        databaseId = roster.databaseId();
    }

    /** Returns the node's name once it has a row. */
    String enter() {
        for (long logAt = System.nanoTime() + LOG_INTERVAL.toNanos() / 3; ; LockSupport.parkNanos(PAUSE.toNanos())) {
            Optional<String> name = attempt();
            if (name.isPresent()) {
                return name.get();
            }
            if (System.nanoTime() - logAt > 0) {
                logAt = System.nanoTime() + LOG_INTERVAL.toNanos();
                String earlier = "the nodes that last used the database to answer, or to prove gone";
                String seeds = "a cluster at " + String.join(", ", leads.seeds()) + ", which this node may not found";
                LOG.info("Waiting for {}", leads.mayFound() ? earlier : seeds);
            }
        }
    }

    void awaitUp() {
        var up = new CompletableFuture<Boolean>();
        membership.cluster.registerOnMemberUp(() -> {
            up.complete(true);
        });
        if (contacts.isEmpty()) {
            membership.cluster.join(membership.cluster.selfAddress());
        } else {
            String system = membership.cluster.selfAddress().system();
            membership.cluster.joinSeedNodes(contacts.stream()
                    .<Address>map(contact -> AddressFromURIString.parse("pekko://" + system + "@" + contact))
                    .toList());
        }
        var _ = membership.lost().thenRun(() -> up.complete(false));
        long patience = Math.max(Timings.PATIENCE.toMillis() / 2, failoverMillis * 4);
        if (!up.completeOnTimeout(false, patience, TimeUnit.MILLISECONDS).join()) {
            throw new StartFailure(
                    "the cluster did not take this node in; its members must be able to reach " + self.address());
        }
    }

    void welcomeOthers(LongSupplier lastBeat) {
        membership.peers().serve(Wire.Request.KindCase.HELLO, (_, _) -> {
            Wire.Reply.Builder reply = Wire.Reply.newBuilder();
            Wire.Welcome.Builder welcome =
                    reply.getWelcomeBuilder().setNode(self.id()).setDatabase(databaseId);
            welcome.setBeat(lastBeat.getAsLong()).setFailoverMillis(failoverMillis);
            return CompletableFuture.completedFuture(reply.build());
        });
    }

    private Optional<String> attempt() {
        leads = discovery.get();
        Map<String, Wire.Welcome> welcomes = greet(readWithoutPredecessor());
        List<Roster.Entry> rows = membership.readRoster();
        unproven.keySet().retainAll(welcomes.keySet());
        List<Wire.Welcome> members = welcomes.entrySet().stream()
                .filter(welcome -> isProven(welcome.getKey(), welcome.getValue(), rows))
                .map(Map.Entry::getValue)
                .toList();
        if (!members.isEmpty()) {
            return join(members.getFirst().getNode(), rows);
        }
        if (!welcomes.isEmpty()) {
            return Optional.empty();
        }
        if (rows.stream().noneMatch(this::isKin)) {
            refuseIfBeating(
                    rows,
                    "another cluster is using this database: node %s at %s. Name that address in --join, or use another database");
        }
        Duration takeover = membership.timings.takeover();
        Predicate<Roster.Entry> silent =
                row -> membership.silences.isSilentFor(row.node().id(), takeover);
        if (!leads.mayFound() || !rows.stream().allMatch(silent)) {
            return Optional.empty();
        }
        rows.forEach(roster::expel);
        Roster.Identity identity = identity(List.of());
        return roster.found(identity) ? Optional.of(identity.name()) : Optional.empty();
    }

    private Optional<String> join(long member, List<Roster.Entry> rows) {
        Roster.Identity identity = identity(rows);
        var namesakes = rows.stream().filter(row -> row.node().name().equals(identity.name()));
        refuseIfBeating(namesakes.toList(), "the name %s is taken by the node at %s; choose another with --node");
        if (!roster.join(identity, member)) {
            return Optional.empty();
        }
        rows.stream()
                .map(row -> row.node().address())
                .filter(address -> !address.equals(self.address()))
                .forEach(contacts::add);
        return Optional.of(identity.name());
    }

    /** The node that had this folder before has ended, or its lock would not be ours. So its lease need not run out. */
    private List<Roster.Entry> readWithoutPredecessor() {
        return membership.readRoster().stream()
                .filter(row -> !(row.node().folderLock().equals(folder.lockId()) && roster.expel(row)))
                .toList();
    }

    /** The answers of those seeds, and of those nodes from the table that share a seed, that are members of a cluster. */
    private Map<String, Wire.Welcome> greet(List<Roster.Entry> rows) {
        Map<String, CompletableFuture<Wire.Reply>> replies = new LinkedHashMap<>();
        Stream.concat(
                        leads.contacts().stream(),
                        rows.stream().filter(this::isKin).map(row -> row.node().address()))
                .distinct()
                .filter(address -> !address.equals(self.address()))
                .forEach(address -> replies.put(address, hello(address)));
        Map<String, Wire.Welcome> welcomes = new LinkedHashMap<>();
        replies.forEach((address, reply) -> {
            if (reply.join().hasWelcome()) {
                welcomes.put(address, reply.join().getWelcome());
            }
        });
        return welcomes;
    }

    /** Tries the port first, since Pekko would log a closed one, and back off from it for a while. */
    private CompletableFuture<Wire.Reply> hello(String address) {
        return CompletableFuture.supplyAsync(
                        () -> PortProbe.of(address) == PortProbe.OPEN, membership.pools.background())
                .thenCompose(open -> open
                        ? membership.peers().ask(new Peer(0, address), HELLO)
                        : CompletableFuture.completedFuture(Values.ELSEWHERE))
                .exceptionally(_ -> Values.ELSEWHERE)
                .completeOnTimeout(Values.ELSEWHERE, HELLO_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** A member that has just been expelled is not in the table either, so that alone takes a while to count. */
    private boolean isProven(String address, Wire.Welcome welcome, List<Roster.Entry> rows) {
        Optional<Roster.Entry> row = rows.stream()
                .filter(entry -> entry.node().id() == welcome.getNode())
                .findFirst();
        if (row.isPresent() && row.get().beat() >= welcome.getBeat()) {
            if (welcome.getFailoverMillis() != failoverMillis) {
                throw new StartFailure("the cluster at %s has dunlin.failover-millis=%d, and every node needs the same"
                        .formatted(address, welcome.getFailoverMillis()));
            }
            return !row.get().deposed();
        }
        long since = unproven.computeIfAbsent(address, _ -> System.nanoTime());
        if (row.isPresent()
                || !welcome.getDatabase().equals(databaseId)
                || System.nanoTime() - since > membership.timings.failover().toNanos()) {
            throw new StartFailure("the cluster at " + address
                    + " uses another database than this node; every node of a cluster needs the same --jdbc-url");
        }
        return false;
    }

    private void refuseIfBeating(List<Roster.Entry> rows, String message) {
        for (Roster.Entry row : rows) {
            if (membership.silences.hasBeaten(row.node().id())
                    && !row.deposed()
                    && !membership.silences.isSilentFor(row.node().id(), membership.timings.round())) {
                throw new StartFailure(
                        message.formatted(row.node().name(), row.node().address()));
            }
        }
    }

    /** Whether that node was pointed at this one, this one at it, or both at the same. */
    private boolean isKin(Roster.Entry row) {
        List<String> theirs = row.node().seeds();
        return !row.node().address().equals(self.address())
                && (theirs.contains(self.address())
                        || leads.contacts().contains(row.node().address())
                        || !Collections.disjoint(theirs, leads.seeds()));
    }

    private Roster.Identity identity(List<Roster.Entry> rows) {
        List<String> taken = rows.stream().map(row -> row.node().name()).toList();
        String name = applicant.name();
        for (int number = 1; name == null; number++) {
            name = taken.contains("node-" + number) ? null : "node-" + number;
        }
        return new Roster.Identity(
                self.id(),
                membership.cluster.selfUniqueAddress().longUid(),
                name,
                self.address(),
                leads.seeds(),
                folder.id(),
                folder.lockId(),
                applicant.version());
    }
}
