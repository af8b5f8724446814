package dunlin.persistence.format;

import com.google.protobuf.UnsafeByteOperations;
import dunlin.diskann.Bytes;
import dunlin.diskann.memory.Namespace;
import dunlin.persistence.SetSettings;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Pages;
import dunlin.persistence.proto.Proto;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * What a checkpoint consists of. It names namespaces by their offsets, so it loads into any context.
 *
 * @param watermark the sequence number of the last event that its pages include
 * @param digest of the elements in them, if it was stored
 * @param time the latest among the events that they include, as {@link Event#time} has it
 */
public record Manifest(
        int generation,
        SetSettings settings,
        long watermark,
        OptionalLong digest,
        long time,
        Map<Namespace, PageTable> tables) {
    /** What it stores for each page: a generation and a checksum. */
    public static final int BYTES_PER_PAGE = Integer.BYTES + Long.BYTES;

    public static Manifest decode(int generation, Bytes bytes) {
        Proto.Manifest stored = Envelope.MANIFEST.open(bytes, Proto.Manifest.parser());
        Map<Namespace, PageTable> tables = new EnumMap<>(Namespace.class);
        for (Proto.Namespace table : stored.getNamespacesList()) {
            int[] generations = new int[Pages.count(table.getLength())];
            long[] checksums = new long[generations.length];
            littleEndian(table.getGenerations().asReadOnlyByteBuffer())
                    .asIntBuffer()
                    .get(generations);
            littleEndian(table.getChecksums().asReadOnlyByteBuffer())
                    .asLongBuffer()
                    .get(checksums);
            tables.put(Namespace.atOffset(table.getOffset()), new PageTable(table.getLength(), generations, checksums));
        }
        return new Manifest(
                generation,
                SettingsFormat.decode(stored.getSettings()),
                stored.getWatermark(),
                stored.hasDigest() ? OptionalLong.of(stored.getDigest()) : OptionalLong.empty(),
                stored.getTime(),
                tables);
    }

    public byte[] encode() {
        Proto.Manifest.Builder stored = Proto.Manifest.newBuilder()
                .setSettings(SettingsFormat.encode(settings))
                .setWatermark(watermark)
                .setTime(time)
                .setPageBytes(Pages.BYTES);
        digest.ifPresent(stored::setDigest);

        tables.forEach((namespace, table) -> {
            if (namespace.offset() >= Context.NAMESPACES && table.length() == 0) {
                // Without it, nodes that know only format 2 can read the rest.
                return;
            }
            ByteBuffer generations = littleEndian(ByteBuffer.allocate(table.pages() * Integer.BYTES));
            ByteBuffer checksums = littleEndian(ByteBuffer.allocate(table.pages() * Long.BYTES));
            generations.asIntBuffer().put(table.generations);
            checksums.asLongBuffer().put(table.checksums);
            stored.addNamespaces(Proto.Namespace.newBuilder()
                    .setOffset(namespace.offset())
                    .setLength(table.length())
                    .setGenerations(UnsafeByteOperations.unsafeWrap(generations.array()))
                    .setChecksums(UnsafeByteOperations.unsafeWrap(checksums.array())));
        });
        return Envelope.MANIFEST.seal(stored.build(), SettingsFormat.needsFormat3(stored.getSettings()) ? 3 : 2);
    }

    public PageTable table(Namespace namespace) {
        return tables.getOrDefault(namespace, PageTable.EMPTY);
    }

    public boolean refersTo(PageKey page) {
        PageTable table = table(Namespace.atOffset((int) (page.number() >>> Integer.SIZE)));
        int index = (int) page.number();
        return index < table.pages() && table.generation(index) == page.generation();
    }

    public long bytes() {
        return tables.values().stream().mapToLong(PageTable::length).sum();
    }

    /** About how many of its bytes a loaded copy keeps in RAM, and not in files. */
    public long memoryBytes() {
        return bytes()
                - table(Namespace.VECTORS).length()
                - table(Namespace.ATTRIBUTES).length();
    }

    private static ByteBuffer littleEndian(ByteBuffer buffer) {
        return buffer.order(ByteOrder.LITTLE_ENDIAN);
    }
}
