package dunlin.service;

/**
 * The most that a node accepts. The service checks those on operations; each server checks those on its transport.
 *
 * @param requestBytes of one RESP command, one transaction, or one HTTP body
 * @param count results of a search or a random sample
 * @param effort EF and FILTER-EF
 * @param filterDepth nesting of a filter
 * @param jsonDepth nesting of attributes
 * @param connections on each of the two APIs
 * @param outputBytes of replies that one client has not read
 */
public record Limits(
        int dimensions,
        int keyBytes,
        int nameBytes,
        int attributeBytes,
        int requestBytes,
        int count,
        int effort,
        int filterBytes,
        int filterDepth,
        int jsonDepth,
        int connections,
        long outputBytes) {
    public static final Limits DEFAULT = new Limits(
            65_536, 1024, 64 << 10, 1 << 20, 64 << 20, 1_000_000, 1_000_000, 64 << 10, 128, 64, 10_000, 256L << 20);
}
