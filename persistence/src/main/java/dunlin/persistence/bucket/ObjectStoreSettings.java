package dunlin.persistence.bucket;

import dunlin.persistence.StartFailure;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Which object store a node uses.
 *
 * @param location {@code file:DIR} or {@code s3://BUCKET/PREFIX}. It is normalized, since nodes compare theirs
 * @param retention for how long an object is kept after its last use
 * @param environment has the {@code AWS_} variables
 */
public record ObjectStoreSettings(String location, Duration retention, Map<String, String> environment) {
    private static final String FILE = "file:";
    private static final Pattern S3 =
            Pattern.compile("s3://([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])((?:/[\\w=-][\\w.=-]*)*+)/?");

    /** Throws a {@link StartFailure} for a location of another form. */
    public ObjectStoreSettings {
        if (location.matches("file:(///|/?)[^/\\p{Cntrl}]\\P{Cntrl}*")) {
            location = FILE
                    + Path.of(location.substring(FILE.length()))
                            .toAbsolutePath()
                            .normalize();
        } else if (S3.matcher(location).matches()) {
            location = location.replaceFirst("/$", "");
        } else {
            throw new StartFailure(
                    "--object-store must be file:DIR, or s3://BUCKET/PREFIX with only letters, digits and / . _ = - in the prefix");
        }
    }

    /** It sends no request. */
    public Bucket open() {
        Matcher parts = S3.matcher(location);
        return parts.matches()
                ? new S3Bucket(parts.group(1), (parts.group(2) + "/").substring(1), environment)
                : new FolderBucket(Path.of(location.substring(FILE.length())));
    }

    /** It leaves out the environment, which has keys. */
    @Override
    public String toString() {
        return location;
    }
}
