package dunlin.postgres;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where a server listens, and the words that put a command on its host. */
public record Place(String address, int port, List<String> wrapper) {
    /** The URL of a database that is on one of these. */
    public static String url(String database, Place... places) {
        return Stream.of(places)
                .map(place -> place.address + ":" + place.port)
                .collect(Collectors.joining(",", "jdbc:postgresql://", "/" + database + "?user=postgres"));
    }
}
