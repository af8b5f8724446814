package dunlin.persistence.bucket;

import dunlin.diskann.Bytes;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** A prefix in an S3 bucket. It uses only the four requests that every compatible server has. */
final class S3Bucket implements Bucket {
    private static final Duration CONNECTING = Duration.ofSeconds(3);
    private static final Duration SILENCE = Duration.ofSeconds(10);
    private static final Duration WHOLE_REQUEST = Duration.ofMinutes(2);
    private static final int ATTEMPTS = 3;
    private static final int RANGE_NOT_SATISFIABLE = 416;

    private final S3Client client;
    private final String bucket;
    private final String prefix;

    /** @param prefix empty, or ending in a slash */
    S3Bucket(String bucket, String prefix, Map<String, String> environment) {
        this.bucket = bucket;
        this.prefix = prefix;
        Optional<String> endpoint = variable(environment, "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
        Optional<String> region = variable(environment, "AWS_REGION", "AWS_DEFAULT_REGION");
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(Apache5HttpClient.builder()
                        .connectionTimeout(CONNECTING)
                        .socketTimeout(SILENCE))
                .overrideConfiguration(settings -> settings.apiCallTimeout(WHOLE_REQUEST)
                        .retryStrategy(AwsRetryStrategy.standardRetryStrategy().toBuilder()
                                .maxAttempts(ATTEMPTS)
                                .build()))
                .defaultsMode(DefaultsMode.LEGACY)
                .credentialsProvider(credentials(environment))
                .region(region.map(Region::of).orElse(Region.US_EAST_1))
                .crossRegionAccessEnabled(region.isEmpty() && endpoint.isEmpty())
                .forcePathStyle(endpoint.isPresent())
                // Not every server knows these checksums or signed chunks, and each object is read back anyway.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(settings -> settings.chunkedEncodingEnabled(false));
        endpoint.map(S3Bucket::parse).ifPresent(builder::endpointOverride);
        client = builder.build();
    }

    @Override
    public void put(String name, byte[] bytes) {
        RequestBody body = RequestBody.fromContentProvider(
                () -> new ByteArrayInputStream(bytes), bytes.length, "application/octet-stream");
        var _ = call(() -> client.putObject(request -> request.bucket(bucket).key(prefix + name), body));
    }

    @Override
    public Optional<Bytes> get(String name, int offset, int length) {
        String range = "bytes=" + offset + "-" + (offset + length - 1);
        return call(() -> {
            try {
                return Optional.of(client.getObject(
                        request -> request.bucket(bucket).key(prefix + name).range(range),
                        (_, body) -> Bytes.wrap(read(body, length))));
            } catch (NoSuchKeyException _) {
                return Optional.empty();
            } catch (S3Exception e) {
                if (e.statusCode() != RANGE_NOT_SATISFIABLE) {
                    throw e;
                }
                return Optional.of(Bytes.EMPTY);
            }
        });
    }

    @Override
    public void delete(String name) {
        var _ = call(() -> client.deleteObject(request -> request.bucket(bucket).key(prefix + name)));
    }

    @Override
    public void list(String folder, Consumer<List<String>> names) {
        String start = prefix + folder + "/";
        var pages = client.listObjectsV2Paginator(
                        request -> request.bucket(bucket).prefix(start))
                .iterator();
        while (pages.hasNext()) {
            List<String> found = call(pages::next).contents().stream()
                    .map(object -> object.key().substring(start.length()))
                    .filter(name -> !name.isEmpty())
                    .toList();
            if (!found.isEmpty()) {
                names.accept(found);
            }
        }
    }

    @Override
    public void close() {
        client.close();
    }

    private static byte[] read(InputStream body, int most) throws IOException {
        byte[] bytes = new byte[most];
        int count = body.readNBytes(bytes, 0, most);
        return count == most ? bytes : Arrays.copyOf(bytes, count);
    }

    /** Keys in the environment are taken as they are, so that nothing else is asked for any. */
    private static AwsCredentialsProvider credentials(Map<String, String> environment) {
        Optional<String> key = variable(environment, "AWS_ACCESS_KEY_ID");
        Optional<String> secret = variable(environment, "AWS_SECRET_ACCESS_KEY");
        if (key.isPresent() != secret.isPresent()) {
            throw new StartFailure("set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither");
        }
        if (key.isEmpty()) {
            return DefaultCredentialsProvider.builder().build();
        }
        Optional<String> token = variable(environment, "AWS_SESSION_TOKEN");
        return StaticCredentialsProvider.create(
                token.isPresent()
                        ? AwsSessionCredentials.create(key.get(), secret.orElseThrow(), token.get())
                        : AwsBasicCredentials.create(key.get(), secret.orElseThrow()));
    }

    private static URI parse(String endpoint) {
        if (!endpoint.matches("https?://[\\w.:\\[\\]-]+(/[\\w./-]*)?")) {
            throw new StartFailure("AWS_ENDPOINT_URL must be like https://HOST or http://HOST:PORT");
        }
        return URI.create(endpoint);
    }

    private static Optional<String> variable(Map<String, String> environment, String... names) {
        return Stream.of(names)
                .map(name -> environment.getOrDefault(name, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    /** The reason leaves out the request's id, so that it stays the same while one trouble lasts. */
    private static <T> T call(Supplier<T> request) {
        try {
            return request.get();
        } catch (S3Exception e) {
            String code =
                    e.awsErrorDetails() == null ? null : e.awsErrorDetails().errorCode();
            throw StorageException.objectStoreAway(
                    "it answers " + e.statusCode() + (code == null ? "" : " " + code), e);
        } catch (SdkException | UncheckedIOException e) {
            boolean anonymous = String.valueOf(e.getMessage()).contains("Unable to load credentials");
            throw StorageException.objectStoreAway(
                    anonymous ? "no AWS credentials were found" : "it does not answer", e);
        }
    }
}
