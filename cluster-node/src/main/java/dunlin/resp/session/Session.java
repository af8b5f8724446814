package dunlin.resp.session;

import dunlin.persistence.SetKey;
import dunlin.resp.protocol.Request;
import dunlin.security.Access;
import dunlin.security.Guard;
import dunlin.security.KeyHash;
import dunlin.security.Permit;
import dunlin.service.Limits;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a client has set for its connection. A command changes it when it is parsed, so the commands behind it in a
 * pipeline see the change at once. Only {@link #describe} is for other threads.
 */
public final class Session {
    /** Fields of CLIENT LIST that the node does not keep, and without which some libraries fail to parse the line. */
    private static final String UNTRACKED =
            " sub=0 psub=0 ssub=0 multi=-1 watch=0 qbuf=0 qbuf-free=0 argv-mem=0 obl=0 oll=0 omem=0 tot-mem=0";

    private final Backend backend;
    private final long id;
    private final long client;
    private final InetSocketAddress remote;
    private final InetSocketAddress local;
    private final Executor thread;
    private final long opened = System.nanoTime();
    private volatile long lastActive = opened;
    private volatile String lastCommand = "NULL";
    private volatile int database;
    private volatile boolean resp3;
    private volatile String name = "";
    private volatile String libraryName = "";
    private volatile String libraryVersion = "";
    private volatile boolean readsReplicas;
    private @Nullable KeyHash key;
    private Guard guard;
    private boolean quit;

    public Session(Backend backend, InetSocketAddress remote, InetSocketAddress local, Executor thread) {
        this.backend = backend;
        this.id = backend.clients().nextId();
        this.client = backend.capacity().newClient();
        this.remote = remote;
        this.local = local;
        this.thread = thread;
        guard = backend.guards().guardOf(backend.guards().permitOf(null));
    }

    public Backend backend() {
        return backend;
    }

    /** It is looked up for each command, so a key that has ended stops working on an open connection. */
    public Guard guard() {
        Permit permit = backend.guards().permitOf(key);
        if (!permit.equals(guard.permit())) {
            guard = backend.guards().guardOf(permit);
        }
        return guard;
    }

    public Limits limits() {
        return backend.limits();
    }

    /** The connection's I/O thread. */
    public Executor thread() {
        return thread;
    }

    public long id() {
        return id;
    }

    /** Its number among the clients of both APIs, which share the node's capacity. */
    public long client() {
        return client;
    }

    public String remoteAddress() {
        return NetUtil.toSocketAddressString(remote);
    }

    public int port() {
        return local.getPort();
    }

    public int database() {
        return database;
    }

    public void select(int newDatabase) {
        database = newDatabase;
    }

    /** The set that a word of a request names, in the selected database. */
    public SetKey key(Request request, int word) {
        return new SetKey(database, request.bytes(word));
    }

    public void readReplicas(boolean wanted) {
        readsReplicas = wanted;
    }

    /** Whether its reads may go to any copy. */
    public boolean readsReplicas() {
        return readsReplicas;
    }

    public boolean isResp3() {
        return resp3;
    }

    public void useResp3(boolean wanted) {
        resp3 = wanted;
    }

    /** Empty if it has none. */
    public String name() {
        return name;
    }

    public void setName(String newName) {
        name = newName;
    }

    public void setLibraryName(String newName) {
        libraryName = newName;
    }

    public void setLibraryVersion(String newVersion) {
        libraryVersion = newVersion;
    }

    public boolean isAuthenticated() {
        return guard().permit().access() != Access.NONE;
    }

    /** Null until it has shown one. */
    public @Nullable KeyHash shownKey() {
        return key;
    }

    public void show(@Nullable KeyHash newKey) {
        key = newKey;
    }

    public void reset() {
        key = null;
        database = 0;
        resp3 = false;
        readsReplicas = false;
        name = "";
    }

    public void quit() {
        quit = true;
    }

    public boolean hasQuit() {
        return quit;
    }

    public void received(String commandName) {
        lastCommand = commandName;
        lastActive = System.nanoTime();
        backend.clients().countCommand();
        backend.meters().received(commandName);
    }

    /** A line of CLIENT LIST.  */
    public String describe() {
        long now = System.nanoTime();
        return "id=" + id + " addr=" + remoteAddress() + " laddr=" + NetUtil.toSocketAddressString(local)
                + " name=" + name + " age=" + TimeUnit.NANOSECONDS.toSeconds(now - opened)
                + " idle=" + TimeUnit.NANOSECONDS.toSeconds(now - lastActive) + " flags=" + (readsReplicas ? "r" : "N")
                + " db=" + database
                + UNTRACKED + " cmd=" + lastCommand + " user=default resp=" + (resp3 ? 3 : 2)
                + " lib-name=" + libraryName + " lib-ver=" + libraryVersion + "\n";
    }
}
