package dunlin.kubernetes;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Gives each pod a loopback address of its own, from a random range so that two runs on a machine do not meet. */
final class PodNetwork {
    private final String prefix = "127.%d.%d."
            .formatted(
                    ThreadLocalRandom.current().nextInt(1, 255),
                    ThreadLocalRandom.current().nextInt(256));
    private int last = 1;

    PodNetwork() {
        assumeTrue(isFree(0), "This system has no loopback address but 127.0.0.1");
    }

    String nextAddress() {
        return prefix + ++last;
    }

    /** Moves each port that some program holds on every address, both where it is declared and in the arguments. */
    void avoidTakenPorts(Container container) {
        for (ContainerPort port : container.getPorts()) {
            int declared = port.getContainerPort();
            int free = IntStream.range(declared, declared + 100)
                    .filter(this::isFree)
                    .findFirst()
                    .orElseThrow();
            port.setContainerPort(free);
            container.getArgs().replaceAll(argument -> argument.replaceFirst("=" + declared + "$", "=" + free));
        }
    }

    private boolean isFree(int port) {
        try (var socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(prefix + 1, port));
            return true;
        } catch (IOException taken) {
            return false;
        }
    }
}
