package dunlin.kubernetes.kubelet;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HTTPGetAction;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Probe;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs one container's probes, with the periods, time-outs and thresholds of its spec. Any thread may ask. */
final class Prober implements AutoCloseable {
    private final Container spec;
    private final RunningContainer container;
    private final String address;
    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(3);
    private final Verdict startup;
    private final Verdict liveness;
    private final Verdict readiness;

    private enum Result {
        UNKNOWN,
        SUCCESS,
        FAILURE
    }

    Prober(Container spec, RunningContainer container, String address) {
        this.spec = spec;
        this.container = container;
        this.address = address;
        startup = new Verdict(spec.getStartupProbe(), true);
        liveness = new Verdict(spec.getLivenessProbe(), false);
        readiness = new Verdict(spec.getReadinessProbe(), false);
        startup.start();
        liveness.start();
        readiness.start();
    }

    boolean isStarted() {
        return startup.result == Result.SUCCESS;
    }

    boolean isReady() {
        return isStarted() && readiness.result == Result.SUCCESS;
    }

    boolean wantsRestart() {
        return startup.result == Result.FAILURE || liveness.result == Result.FAILURE;
    }

    private boolean passes(Probe probe) {
        var limit = Duration.ofSeconds(probe.getTimeoutSeconds());
        try {
            return probe.getExec() != null
                    ? container.exec(probe.getExec().getCommand(), limit).status() == 0
                    : get(probe.getHttpGet(), limit) / 200 == 1;
        } catch (IOException noAnswer) {
            return false;
        }
    }

    private int get(HTTPGetAction action, Duration limit) throws IOException {
        URI uri = URI.create("http://" + address + ":" + port(action.getPort()) + action.getPath());
        var request = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
        request.setRequestProperty("Connection", "close");
        request.setConnectTimeout((int) limit.toMillis());
        request.setReadTimeout((int) limit.toMillis());
        try {
            return request.getResponseCode();
        } finally {
            request.disconnect();
        }
    }

    private int port(IntOrString port) throws IOException {
        return port.getIntVal() != null
                ? port.getIntVal()
                : spec.getPorts().stream()
                        .filter(declared -> port.getStrVal().equals(declared.getName()))
                        .findAny()
                        .orElseThrow(() -> new IOException("No port is named " + port.getStrVal()))
                        .getContainerPort();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    /** The result of one probe, which changes only after enough like answers in a row. A missing probe passes. */
    private final class Verdict {
        private final @Nullable Probe probe;
        private final boolean isStartup;
        private volatile Result result;
        private boolean lastPassed;
        private int inARow;

        Verdict(@Nullable Probe probe, boolean isStartup) {
            this.probe = probe;
            this.isStartup = isStartup;
            result = probe == null ? Result.SUCCESS : Result.UNKNOWN;
        }

        void start() {
            if (probe != null) {
                if (probe.getExec() == null) {
                    requireNonNull(probe.getHttpGet(), "No stand-in for " + probe);
                }
                int delay = requireNonNullElse(probe.getInitialDelaySeconds(), 0);
                var _ = threads.scheduleWithFixedDelay(
                        () -> ask(probe), delay, probe.getPeriodSeconds(), TimeUnit.SECONDS);
            }
        }

        /** The startup probe runs until it passes, and the others only from then on. */
        private void ask(Probe probe) {
            if (isStartup == isStarted()) {
                return;
            }
            boolean passed = passes(probe);
            inARow = passed == lastPassed ? inARow + 1 : 1;
            lastPassed = passed;
            if (inARow >= (passed ? probe.getSuccessThreshold() : probe.getFailureThreshold())) {
                result = passed ? Result.SUCCESS : Result.FAILURE;
            }
        }
    }
}
