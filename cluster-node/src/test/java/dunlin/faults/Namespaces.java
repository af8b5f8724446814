package dunlin.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A network namespace for each host, with the harness's own as the router between them. Packets are dropped in the
 * router, so a sender gets no error, as in a real partition, and the clients in the router reach every host.
 */
final class Namespaces {
    /** Tries each feature that is used here. */
    static final String PROBE = "ip link add name one type veth peer name two;"
            + " ip rule add ipproto tcp dport 1 blackhole;"
            + " echo 1 >/proc/sys/net/ipv4/ip_forward; unshare --net true; nsenter --target 1 --net true";

    private final Timeline timeline;
    private final List<Process> holders = new ArrayList<>();

    Namespaces(Timeline timeline) throws IOException {
        this.timeline = timeline;
        if (ProcessHandle.current().pid() != 1) {
            throw new IllegalStateException("The harness is not in namespaces of its own");
        }
        ip(List.of(), "link set dev lo up");
        Path settings = Path.of("/proc/sys/net/ipv4");
        Files.writeString(settings.resolve("ip_forward"), "1");
        // A check of the way back would turn a cut of one direction into a cut of both.
        Files.writeString(settings.resolve("conf/all/rp_filter"), "0");
        Files.writeString(settings.resolve("conf/default/rp_filter"), "0");
    }

    Host addHost() {
        Process holder = holdNamespace();
        String subnet = "10.77." + holders.size() + ".";
        String link = "host" + holders.size();
        List<String> inside = List.of("nsenter", "--target", String.valueOf(holder.pid()), "--net");
        ip(List.of(), "link add name " + link + " type veth peer name eth0 netns " + holder.pid());
        ip(List.of(), "address add " + subnet + "1/24 dev " + link);
        ip(List.of(), "link set dev " + link + " up");
        ip(inside, "link set dev lo up");
        ip(inside, "address add " + subnet + "2/24 dev eth0");
        ip(inside, "link set dev eth0 up");
        ip(inside, "route add default via " + subnet + "1");
        return new Host(subnet + "2", inside);
    }

    Cuts newCuts() {
        return new Cuts(timeline);
    }

    /** A namespace without a name lasts as long as a process in it, which leaves nothing to clean up. */
    private Process holdNamespace() {
        try {
            Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo; exec cat").start();
            if (holder.getInputStream().read() < 0) {
                throw new IOException("unshare --net failed");
            }
            holders.add(holder);
            return holder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void ip(List<String> wrapper, String arguments) {
        Shell.run(wrapper, ("ip " + arguments).split(" "));
    }
}
