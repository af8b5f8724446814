package dunlin.resp.command;

import dunlin.load.Reservation;
import dunlin.persistence.SetKey;
import dunlin.resp.command.Action.Access;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.security.Guard;
import dunlin.service.Futures;
import dunlin.service.Operation;
import dunlin.service.VectorService;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The commands between MULTI and EXEC. Those on one set run as one atomic batch. A command that spans a database has
 * to see the commands before it and none after, so it divides the transaction into stages.
 */
final class Transaction {

    /** The least that a queued command counts for against the limit on a request. */
    private static final int LEAST_WEIGHT = 128;

    private final Session session;
    private final List<Queued> queued = new ArrayList<>();
    private final Reservation memory;
    private long bytes;
    private long heapBytes;
    private boolean spoiled;

    private record Queued(Command command, Request request) {}

    /** @param memory gets what the commands will need when they run, so that one too many is refused before any does */
    Transaction(Session session, Reservation memory) {
        this.memory = memory;
        this.session = session;
    }

    /** What the commands take once they are parsed. */
    long heapBytes() {
        return heapBytes;
    }

    void queue(Command command, Request request) {
        if (spoiled) {
            return;
        }
        bytes += Math.max(request.weight(), LEAST_WEIGHT);
        int limit = session.limits().requestBytes();
        if (bytes > limit) {
            throw new CommandError("the transaction is too large: the limit is " + limit + " bytes");
        }
        memory.add(command.mostHeapBytes(request));
        heapBytes += command.heapBytes(request);
        queued.add(new Queued(command, request.copy()));
    }

    /** After this, EXEC runs nothing. */
    void spoil() {
        spoiled = true;
        queued.clear();
        bytes = 0;
        heapBytes = 0;
        memory.resize(0);
    }

    /** What EXEC does. */
    Action plan() {
        if (spoiled) {
            throw new CommandError("EXECABORT", "Transaction discarded because of previous errors.");
        }
        List<Action> actions = new ArrayList<>();
        // A HELLO among the commands changes the protocol in the middle of the reply.
        boolean startsInResp3 = session.isResp3();
        BitSet inResp3 = new BitSet();
        for (Queued next : queued) {
            actions.add(next.command().plan(next.request(), session));
            inResp3.set(actions.size() - 1, session.isResp3());
        }
        queued.clear();
        Access access = actions.stream().map(Action::access).reduce(Access.NONE, Access::and);
        return new Action(
                access,
                sets -> run(actions, sets).thenApply(replies -> out -> {
                    out.write(header -> header.array(replies.size()), startsInResp3);
                    for (int i = 0; i < replies.size(); i++) {
                        out.write(Action.outcome(replies.get(i)), inResp3.get(i));
                    }
                }));
    }

    private CompletableFuture<List<CompletableFuture<Reply>>> run(List<Action> actions, Action.Sets sets) {
        // The first stage starts now, to keep its place among the connection's writes.
        int end = endOfStage(actions, 0);
        CompletableFuture<List<CompletableFuture<Reply>>> done =
                runStage(actions.subList(0, end), new ArrayList<>(), sets);
        while (end < actions.size()) {
            List<Action> stage = actions.subList(end, endOfStage(actions, end));
            done = done.thenComposeAsync(replies -> runStage(stage, replies, sets), session.thread());
            end += stage.size();
        }
        return done;
    }

    private static int endOfStage(List<Action> actions, int start) {
        int end = start;
        while (end < actions.size() && actions.get(end).access() != Access.ALONE) {
            end++;
        }
        return end == start && end < actions.size() ? end + 1 : end;
    }

    private static CompletableFuture<List<CompletableFuture<Reply>>> runStage(
            List<Action> stage, List<CompletableFuture<Reply>> replies, Action.Sets sets) {
        Batches batches = new Batches(sets);
        List<CompletableFuture<Reply>> started =
                stage.stream().map(action -> action.start(batches)).toList();
        batches.submitTo(sets.service());
        replies.addAll(started);
        // A command that fails does so alone, and its error takes its place in the reply.
        return Futures.all(started).handle((_, _) -> replies);
    }

    /** Gathers operations by set. */
    private static final class Batches implements Action.Sets {
        private final Map<SetKey, List<Promised<?>>> bySet = new LinkedHashMap<>();
        private final Action.Sets outside;

        Batches(Action.Sets outside) {
            this.outside = outside;
        }

        @Override
        public VectorService service() {
            return outside.service();
        }

        @Override
        public Guard guard() {
            return outside.guard();
        }

        @Override
        public void keep(long bytes) {
            outside.keep(bytes);
        }

        @Override
        public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
            Promised<R> promised = new Promised<>(operation, new CompletableFuture<>());
            bySet.computeIfAbsent(key, _ -> new ArrayList<>()).add(promised);
            return promised.result();
        }

        void submitTo(VectorService service) {
            bySet.forEach((key, batch) -> {
                List<Operation<?>> operations =
                        batch.stream().<Operation<?>>map(Promised::operation).toList();
                List<CompletableFuture<?>> results = service.transact(key, operations);
                for (int i = 0; i < batch.size(); i++) {
                    batch.get(i).follow(results.get(i));
                }
            });
        }
    }

    private record Promised<R>(Operation<R> operation, CompletableFuture<R> result) {
        // The service answers each operation with that operation's type, and both outcomes are passed on.
        @SuppressWarnings({"unchecked", "FutureReturnValueIgnored"})
        void follow(CompletableFuture<?> actual) {
            actual.whenComplete((value, failure) -> {
                if (failure == null) {
                    result.complete((R) value);
                } else {
                    result.completeExceptionally(failure);
                }
            });
        }
    }
}
