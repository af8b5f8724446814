package dunlin.resp.command;

import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Request;

/** Steps through the options that end a request. */
final class Options {
    private final Request request;
    private final String error;
    private int position;

    /** @param error how the command's errors about its options begin */
    Options(Request request, int first, String error) {
        this.request = request;
        this.position = first;
        this.error = error;
    }

    boolean hasNext() {
        return position < request.size();
    }

    /** The next option, in upper case. */
    String next() {
        return request.keyword(position++);
    }

    /** Takes the value of the option just read, and returns the number of its word. */
    int value() {
        if (!hasNext()) {
            throw refusal("needs a value");
        }
        return position++;
    }

    /** The error for the option just read. */
    CommandError unknown() {
        return refusal("is unknown");
    }

    private CommandError refusal(String fault) {
        return new CommandError(error + ": " + request.quoted(position - 1) + " " + fault);
    }
}
