package dunlin.kubernetes.plane;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The API server's own record of what pods have asked it. */
public final class AuditLog {
    static final String FLAGS = "--audit-policy-file=audit-policy.yaml --audit-log-path=audit.log";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String POLICY = """
            apiVersion: audit.k8s.io/v1
            kind: Policy
            omitStages: [RequestReceived]
            rules:
              - {level: None, userGroups: ["system:serviceaccounts:kube-system"]}
              - {level: Metadata, userGroups: ["system:serviceaccounts"]}
            """;

    private final Path file;

    /**
     * @param action such as {@code list pods}
     * @param reason which rule allowed it, if any did
     */
    public record Request(String user, String action, int status, String reason) {}

    AuditLog(Path folder) throws IOException {
        Files.writeString(folder.resolve("audit-policy.yaml"), POLICY);
        file = folder.resolve("audit.log");
    }

    /** The requests that came with a token that is bound to this pod, oldest first. */
    public List<Request> requestsOf(String podUid) {
        List<Request> requests = new ArrayList<>();
        try {
            String text = Files.readString(file);
            // The server may be in the middle of the last line.
            for (String line :
                    text.substring(0, text.lastIndexOf('\n') + 1).lines().toList()) {
                JsonNode event = JSON.readTree(line);
                if (event.at("/user/extra/authentication.kubernetes.io~1pod-uid/0")
                        .asText()
                        .equals(podUid)) {
                    requests.add(new Request(
                            event.at("/user/username").asText(),
                            event.get("verb").asText() + " "
                                    + event.at("/objectRef/resource").asText(),
                            event.at("/responseStatus/code").asInt(),
                            event.at("/annotations/authorization.k8s.io~1reason")
                                    .asText()));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return requests;
    }
}
