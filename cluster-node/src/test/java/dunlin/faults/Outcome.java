package dunlin.faults;

/** What a client learned of its command. */
sealed interface Outcome {
    /** The command took effect once, before the reply came. */
    record Ok(int reply) implements Outcome {}

    /** The command had no effect. */
    record Failed(String reason) implements Outcome {}

    /** The command may take effect once, at any time after it was sent. */
    record Unknown(String reason) implements Outcome {
        /** Whether the node said so, and did not just close the connection. */
        boolean isReply() {
            return reason.startsWith("UNCERTAIN");
        }
    }
}
