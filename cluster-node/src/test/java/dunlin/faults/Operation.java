package dunlin.faults;

/**
 * A command as its client saw it, in {@link System#nanoTime} of the harness. The commands of one pipeline have the same
 * client and the same start.
 */
record Operation(String client, Command command, long start, long end, Outcome outcome) {
    Verb verb() {
        return command.verb();
    }

    boolean isAcknowledgedWrite() {
        return verb().writes() && outcome instanceof Outcome.Ok;
    }

    /** The value that it read, or 0. */
    int valueRead() {
        return verb().readsValue() && outcome instanceof Outcome.Ok(int reply) ? reply : 0;
    }

    @Override
    public String toString() {
        return "%s to %s  %-18s %s -> %s"
                .formatted(Timeline.clock(start), Timeline.clock(end), client, command, outcome);
    }
}
