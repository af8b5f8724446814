package dunlin.actors.call;

import dunlin.cluster.Timings;
import dunlin.diskann.LimitException;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.service.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;

/** Turns the failures of storage into what a user is told. */
public final class Refusals {
    private Refusals() {}

    public static Refusal of(Throwable failure) {
        return switch (unwrap(failure)) {
            case StorageException e -> new Refusal(kind(e.kind()), null, String.valueOf(e.getMessage()));
            case NoRoomException e -> new Refusal(kind(e.kind()), null, String.valueOf(e.getMessage()));
            case LimitException e -> tooLarge(e.field(), String.valueOf(e.getMessage()));
            case OutOfMemoryError _ ->
                new Refusal(Refusal.Kind.OUT_OF_MEMORY, null, "the node's heap is too small for this request");
            case RejectedExecutionException _ -> stopping();
            default -> Refusal.of(failure);
        };
    }

    public static <T> CompletableFuture<T> translating(CompletableFuture<T> future) {
        return future.exceptionallyCompose(failure -> CompletableFuture.failedFuture(of(failure)));
    }

    public static Refusal stopping() {
        return unavailable("the node is stopping");
    }

    public static Refusal unavailable(String reason) {
        return new Refusal(Refusal.Kind.UNAVAILABLE, null, reason);
    }

    public static Refusal invalid(String field, String reason) {
        return new Refusal(Refusal.Kind.INVALID, field, reason);
    }

    public static Refusal tooLarge(String field, String reason) {
        return new Refusal(Refusal.Kind.TOO_LARGE, field, reason);
    }

    public static Refusal databaseAway() {
        return of(Database.awayFailure());
    }

    public static Refusal outcomeUnknown(String reason) {
        return new Refusal(Refusal.Kind.OUTCOME_UNKNOWN, null, reason);
    }

    /** For a write that has failed after it was sent to a node which did not answer. */
    static Refusal unanswered(Refusal cause) {
        String reason = "the set's node did not answer, so the write may or may not be stored (" + cause.reason() + ")";
        return cause.kind() == Refusal.Kind.OUTCOME_UNKNOWN ? cause : outcomeUnknown(reason);
    }

    public static Refusal noSuchElement() {
        return new Refusal(Refusal.Kind.NOT_FOUND, "element", "element not found in set");
    }

    public static Refusal noSuchSnapshot() {
        String why = "it was closed or idle for too long, or its set has left its node";
        return new Refusal(Refusal.Kind.NOT_FOUND, "snapshot", "there is no such snapshot: " + why);
    }

    public static Refusal noSuchRestore() {
        String why = "it has ended, was idle for too long, or its database was flushed";
        return new Refusal(Refusal.Kind.NOT_FOUND, "restore", "there is no such restore: " + why);
    }

    public static Refusal noOwner() {
        return unavailable(
                "no node has answered for this set in " + Timings.PATIENCE.toSeconds() + " seconds; try again");
    }

    public static Throwable unwrap(Throwable failure) {
        Throwable cause = failure.getCause();
        return failure instanceof CompletionException && cause != null ? unwrap(cause) : failure;
    }

    private static Refusal.Kind kind(NoRoomException.Kind kind) {
        return kind == NoRoomException.Kind.DISK ? Refusal.Kind.DISK_FULL : Refusal.Kind.OUT_OF_MEMORY;
    }

    private static Refusal.Kind kind(StorageException.Kind kind) {
        return switch (kind) {
            case UNAVAILABLE, FENCED -> Refusal.Kind.UNAVAILABLE;
            case DISK_FULL -> Refusal.Kind.DISK_FULL;
            case OUTCOME_UNKNOWN -> Refusal.Kind.OUTCOME_UNKNOWN;
            case DAMAGED, NEWER_FORMAT -> Refusal.Kind.DAMAGED;
        };
    }
}
