package dunlin.node.settings;

import dunlin.persistence.StartFailure;
import dunlin.persistence.bucket.ObjectStoreSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags that put checkpoints in an object store. */
public final class ObjectStoreFlags {
    @Option(
            names = "--object-store",
            paramLabel = "URL",
            description = "file:DIR or s3://BUCKET/PREFIX, for checkpoints. Default: the database.")
    String location = "";

    @Option(
            names = "--object-retention-seconds",
            paramLabel = "N",
            description = "How long an object outlasts its last use. Default: ${DEFAULT-VALUE}.")
    int retentionSeconds = 30;

    /** Throws a {@link StartFailure} if they are wrong. */
    public Optional<ObjectStoreSettings> settings(Map<String, String> environment) {
        if (retentionSeconds < 0) {
            throw new StartFailure("--object-retention-seconds must not be negative");
        }
        return location.isBlank()
                ? Optional.empty()
                : Optional.of(
                        new ObjectStoreSettings(location.strip(), Duration.ofSeconds(retentionSeconds), environment));
    }

    /** For the command line of another node. */
    public List<String> asFlags() {
        return settings(Map.of())
                .map(store ->
                        List.of("--object-store=" + store.location(), "--object-retention-seconds=" + retentionSeconds))
                .orElse(List.of());
    }
}
