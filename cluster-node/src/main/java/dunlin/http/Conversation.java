package dunlin.http;

import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.load.Reservation;
import org.jspecify.annotations.Nullable;

/** The requests of one connection, which are answered one at a time. It tells them when their client leaves. Any thread may call. */
final class Conversation {
    private final Capacity capacity;
    private final long client;
    private @Nullable RequestScope current;
    private boolean hungUp;
    private boolean broken;

    Conversation(Capacity capacity) {
        this.capacity = capacity;
        client = capacity.newClient();
    }

    /** For the next request, from the first byte of its body. */
    Reservation reserve() {
        return capacity.heap().open(client);
    }

    /** Starts the time of a request whose body has arrived. */
    RequestScope begin(Reservation memory) {
        RequestScope scope = capacity.open(memory);
        synchronized (this) {
            current = scope;
        }
        tell();
        return scope;
    }

    /** @param failed whether the connection broke. Otherwise the client has closed it, or only its own side */
    void ended(boolean failed) {
        synchronized (this) {
            hungUp = true;
            broken = failed;
        }
        tell();
    }

    private void tell() {
        RequestScope scope;
        boolean gone;
        synchronized (this) {
            scope = hungUp ? current : null;
            gone = broken;
        }
        if (scope != null && gone) {
            scope.close();
        } else if (scope != null) {
            scope.hangUp();
        }
    }
}
