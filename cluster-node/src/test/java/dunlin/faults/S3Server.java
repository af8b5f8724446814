package dunlin.faults;

import dunlin.postgres.Daemon;
import dunlin.postgres.Place;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** SeaweedFS with one bucket. Its address and its made-up keys are always given, so that no client looks for any. */
public final class S3Server implements AutoCloseable {
    public static final String BUCKET = "checkpoints";
    private static final String KEY = "made-up-key";
    private static final String SECRET = "made-up-secret-for-tests";
    private static final String IDENTITIES = """
            {"identities": [{"name": "test", "actions": ["Admin", "Read", "Write", "List"],
                             "credentials": [{"accessKey": "%s", "secretKey": "%s"}]}]}
            """;

    private final Daemon daemon;
    private final String endpoint;
    private final S3Client client;

    public S3Server(Host host, Path folder, Path log) throws IOException {
        Place place = new Place(host.address(), Host.freePort(), host.wrapper());
        Path identities = Files.writeString(
                Files.createDirectories(folder).resolve("s3.json"), IDENTITIES.formatted(KEY, SECRET));
        List<String> words =
                new ArrayList<>(List.of(program().orElseThrow().toString(), "server", "-s3", "-dir=" + folder));
        words.addAll(List.of(
                "-ip=" + host.address(),
                "-ip.bind=" + host.address(),
                "-s3.config=" + identities,
                "-s3.port=" + place.port()));
        words.addAll(List.of(
                "-master.telemetry=false", "-s3.port.iceberg=0", "-master.volumeSizeLimitMB=256", "-volume.max=100"));
        words.addAll(
                List.of("-master.raftHashicorp", "-master.electionTimeout=500ms", "-master.heartbeatInterval=100ms"));
        Stream.of(
                        "master.port",
                        "volume.port",
                        "filer.port",
                        "master.port.grpc",
                        "volume.port.grpc",
                        "filer.port.grpc",
                        "s3.port.grpc")
                .forEach(port -> words.add("-" + port + "=" + Host.freePort()));
        daemon = new Daemon(place, log, words.toArray(String[]::new));
        endpoint = "http://" + host.address() + ":" + place.port();
        client = S3Client.builder()
                .endpointOverride(URI.create(endpoint))
                .forcePathStyle(true)
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY, SECRET)))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build();
        start();
    }

    /** Empty if it is not installed. */
    public static Optional<Path> program() {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "weed"))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Those with which a node keeps its checkpoints under a prefix, and deletes unused objects at once. */
    public Map<String, String> variables(String prefix) {
        return Map.of(
                "DUNLIN_OBJECT_STORE",
                "s3://" + BUCKET + "/" + prefix,
                "DUNLIN_OBJECT_RETENTION_SECONDS",
                "0",
                "AWS_ENDPOINT_URL",
                endpoint,
                "AWS_ENDPOINT_URL_S3",
                endpoint,
                "AWS_REGION",
                Region.US_EAST_1.id(),
                "AWS_ACCESS_KEY_ID",
                KEY,
                "AWS_SECRET_ACCESS_KEY",
                SECRET,
                "AWS_SESSION_TOKEN",
                "",
                "AWS_EC2_METADATA_DISABLED",
                "true");
    }

    /** The names of the objects that hold pages. */
    public List<String> objects(String prefix) {
        return client.listObjectsV2Paginator(request -> request.bucket(BUCKET).prefix(prefix + "/")).contents().stream()
                .map(object -> object.key().substring(prefix.length() + 1))
                .filter(name -> name.contains("/") && !name.endsWith("/"))
                .map(name -> name.substring(name.indexOf('/') + 1))
                .toList();
    }

    /** Returns once it takes writes. */
    public void start() {
        daemon.start();
        Daemon.awaitThat("SeaweedFS to start", () -> {
            if (client.listBuckets().buckets().isEmpty()) {
                client.createBucket(request -> request.bucket(BUCKET));
            }
            return client.putObject(
                            request -> request.bucket(BUCKET).key("probe"), RequestBody.fromBytes(new byte[5000]))
                    .sdkHttpResponse()
                    .isSuccessful();
        });
    }

    /** SIGSTOP, which leaves requests hanging. */
    public void pause() {
        daemon.signal("STOP");
    }

    public void resume() {
        daemon.signal("CONT");
    }

    /** SIGKILL. It can be started again. */
    @Override
    public void close() {
        daemon.end("KILL");
    }
}
