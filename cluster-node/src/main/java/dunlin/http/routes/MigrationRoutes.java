package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.migration.Migrations;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Move;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Starts, lists, describes and cancels migrations. */
record MigrationRoutes(Migrations migrations) {
    static final List<String> FIELDS = List.of("set", "partition", "slot", "to");

    private record Order(
            @Nullable Bytes set,
            OptionalInt partition,
            @Nullable Integer slot,
            String to) {}

    CompletableFuture<Reply> start(Call call) {
        Order order = JsonInput.read(call.body(), MigrationRoutes::readOrder);
        int database = call.database();
        CompletableFuture<List<Move>> moves;
        if (order.set() != null && order.slot() == null) {
            moves = migrations.move(new SetKey(database, order.set()), order.partition(), order.to());
        } else if (order.partition().isPresent()) {
            throw Problem.invalid("partition", "needs set, and no slot");
        } else if (order.set() == null && order.slot() != null) {
            moves = migrations.move(order.slot(), order.to()).thenApply(List::of);
        } else {
            throw Problem.invalid("set", "give either set or slot");
        }
        // The moves are under way whether or not their sets can be looked up.
        return moves.thenCompose(queued ->
                migrations.setsOf(queued).exceptionally(_ -> Map.of()).thenApply(sets -> accepted(queued, sets)));
    }

    private static Reply accepted(List<Move> queued, Map<Integer, List<ShardKey>> sets) {
        return new Reply.Accepted(out -> {
            write(out, queued.getFirst(), sets);
            out.writeArrayFieldStart("others");
            for (Move other : queued.subList(1, queued.size())) {
                out.writeNumber(other.id());
            }
            out.writeEndArray();
        });
    }

    CompletableFuture<Reply> list(Call call) {
        SagaPage page = SagaPage.of(call, "/v1/cluster/migrations");
        return migrations
                .list(page.below(), page.activeOnly(), page.lookahead())
                .thenCompose(moves -> migrations
                        .setsOf(moves)
                        .thenApply(sets ->
                                page.reply("migrations", moves, Move::id, (out, move) -> write(out, move, sets))));
    }

    CompletableFuture<Reply> describe(Call call) {
        return migrations.find(call.serial("migration")).thenCompose(this::reply);
    }

    CompletableFuture<Reply> cancel(Call call) {
        return migrations.cancel(call.serial("migration")).thenCompose(this::reply);
    }

    private CompletableFuture<Reply> reply(Move move) {
        return migrations.setsOf(List.of(move)).thenApply(sets -> out -> write(out, move, sets));
    }

    private static Order readOrder(JsonInput in) throws IOException {
        Bytes set = null;
        OptionalInt partition = OptionalInt.empty();
        Integer slot = null;
        String to = null;
        in.beginObject();
        while (in.nextField(FIELDS)) {
            switch (in.field()) {
                case "set" -> set = ValueInput.name(in);
                case "partition" -> partition = OptionalInt.of((int) in.whole(0, Partitioning.MAX_COUNT - 1));
                case "slot" -> slot = (int) in.whole(0, SetKey.SLOTS - 1);
                case "to" -> to = in.string();
                default -> throw in.unread();
            }
        }
        return new Order(set, partition, slot, in.required("to", to));
    }

    private static void write(JsonGenerator out, Move move, Map<Integer, List<ShardKey>> sets) throws IOException {
        out.writeNumberField("id", move.id());
        out.writeStringField("state", SagaPage.word(move.state()));
        out.writeNumberField("slot", move.slot());
        out.writeStringField("from", move.source().name());
        out.writeStringField("to", move.target().name());
        out.writeStringField("cause", SetRoutes.word(move.cause()));
        out.writeBooleanField("cancelled", move.cancelled());
        out.writeStringField("reason", move.reason().isEmpty() ? null : move.reason());
        out.writeNumberField("sets", move.progress().sets());
        out.writeArrayFieldStart("inSlot");
        for (ShardKey key : sets.getOrDefault(move.slot(), List.of())) {
            out.writeStartObject();
            ValueOutput.name(out, "set", key.set().name());
            out.writeNumberField("db", key.set().database());
            if (key instanceof ShardKey.Partition partition) {
                out.writeNumberField("partition", partition.index());
            } else {
                out.writeNullField("partition");
            }
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeNumberField("copiedBytes", move.progress().copiedBytes());
        out.writeNumberField("totalBytes", move.progress().totalBytes());
        out.writeNumberField("lag", move.progress().lag());
        ValueOutput.time(out, "createdAt", move.createdAt());
        ValueOutput.time(out, "updatedAt", move.updatedAt());
    }
}
