package dunlin.kubernetes.kubelet;

import dunlin.faults.Shell;
import dunlin.kubernetes.plane.ControlPlane;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A pod's network, host name and IPC. Its address is new, and is silent once the pod has gone. It has no default route. */
final class Sandbox implements AutoCloseable {
    private static final AtomicInteger LAST = new AtomicInteger();

    private final int number = LAST.incrementAndGet();
    private final String link = "pod" + number;
    private final Process holder;

    Sandbox(String hostName) throws IOException {
        // The namespaces last as long as a process in them.
        holder = new ProcessBuilder("unshare", "--net", "--uts", "--ipc", "sh", "-ec", "echo; exec cat").start();
        if (holder.getInputStream().read() < 0) {
            throw new IOException("unshare failed");
        }
        run(List.of(), "ip link add name " + link + " type veth peer name eth0 netns " + holder.pid());
        run(List.of(), "ip link set dev " + link + " master " + ControlPlane.BRIDGE + " up");
        run(enter(), "hostname " + hostName);
        run(enter(), "ip address add " + address() + "/16 dev eth0");
        run(enter(), "ip link set dev lo up");
        run(enter(), "ip link set dev eth0 up");
    }

    String address() {
        return "10.78.1." + number;
    }

    /** The words that put a command inside. */
    List<String> enter() {
        return List.of("nsenter", "--target", String.valueOf(holder.pid()), "--net", "--uts", "--ipc");
    }

    private static void run(List<String> wrapper, String command) {
        Shell.run(wrapper, command.split(" "));
    }

    @Override
    public void close() {
        run(List.of(), "ip link delete dev " + link);
        holder.destroyForcibly().onExit().join();
    }
}
