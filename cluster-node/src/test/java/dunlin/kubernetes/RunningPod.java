package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fabric8.kubernetes.api.model.HTTPGetAction;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Probe;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

/** A pod whose container is a process on this machine. */
record RunningPod(Manifest manifest, Pod pod, Process process, Path log) {
    static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    String name() {
        return pod.getMetadata().getName();
    }

    /** Waits for each probe in the kubelet's order, but asks more often. */
    void awaitReady() {
        awaitSuccess(manifest.container().getStartupProbe());
        awaitSuccess(manifest.container().getLivenessProbe());
        awaitSuccess(manifest.container().getReadinessProbe());
    }

    /** Sends SIGTERM, and requires a clean exit within the grace period. */
    void terminate() throws IOException, InterruptedException {
        process.destroy();
        boolean ended = process.waitFor(manifest.pod().getTerminationGracePeriodSeconds(), TimeUnit.SECONDS);
        assertThat(ended).as(Files.readString(log)).isTrue();
        assertThat(process.exitValue()).as(Files.readString(log)).isZero();
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    Jedis connect() {
        return new Jedis(
                pod.getStatus().getPodIP(),
                manifest.port("resp"),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .password(manifest.apiKey())
                        .timeoutMillis((int) PATIENCE.toMillis())
                        .build());
    }

    HttpResponse<String> get(String port, String path) throws IOException, InterruptedException {
        URI uri = URI.create("http://" + pod.getStatus().getPodIP() + ":" + manifest.port(port) + path);
        HttpRequest.Builder request = HttpRequest.newBuilder(uri).timeout(PATIENCE);
        if (port.equals("http")) {
            request.header("Authorization", "Bearer " + manifest.apiKey());
        }
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private void awaitSuccess(Probe probe) {
        HTTPGetAction request = probe.getHttpGet();
        await(request.getPath() + " of " + name() + ", whose log is " + log)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .failFast(() ->
                        assertThat(process.isAlive()).as(Files.readString(log)).isTrue())
                .ignoreExceptionsInstanceOf(IOException.class)
                .until(() ->
                        get(request.getPort().getStrVal(), request.getPath()).statusCode() == 200);
    }
}
