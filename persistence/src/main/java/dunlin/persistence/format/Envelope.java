package dunlin.persistence.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.InvalidProtocolBufferException;
import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** What surrounds a stored message: magic, a checksum of all that follows it, and the format version. */
enum Envelope {
    EVENT("DNEV", "an event", 3),
    MANIFEST("DNCP", "a checkpoint's manifest", 3),
    PACK("DNPK", "the directory of an object", 1),
    OBJECT("DNOB", "an object", 1);

    static final int HEADER = 12;

    private static final int CHECKSUM = 4;
    private static final int VERSION = 8;

    private final int magic;
    private final String what;

    /** The newest. Older ones are read too. */
    private final int format;

    Envelope(String magic, String what, int format) {
        this.format = format;
        this.magic = ByteBuffer.wrap(magic.getBytes(UTF_8)).getInt();
        this.what = what;
    }

    byte[] seal(com.google.protobuf.MessageLite message, int version) {
        byte[] bytes = new byte[HEADER + message.getSerializedSize()];
        try {
            message.writeTo(com.google.protobuf.CodedOutputStream.newInstance(bytes, HEADER, bytes.length - HEADER));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return stamp(bytes, version);
    }

    /** Fills in the header, for which the bytes have room at their start. */
    byte[] stamp(byte[] bytes, int version) {
        ByteBuffer.wrap(bytes).putInt(0, magic).putInt(VERSION, version).putInt(CHECKSUM, checksum(bytes));
        return bytes;
    }

    void check(byte[] bytes) {
        ByteBuffer header = ByteBuffer.wrap(bytes);
        if (bytes.length < HEADER || header.getInt(0) != magic || header.getInt(CHECKSUM) != checksum(bytes)) {
            throw StorageException.damaged(what + " fails its checksum");
        }
        if (header.getInt(VERSION) > format) {
            throw new StorageException(
                    StorageException.Kind.NEWER_FORMAT,
                    "this set has " + what + " in format " + header.getInt(VERSION)
                            + ", which is newer than this version of Dunlin knows");
        }
    }

    <T> T open(Bytes stored, com.google.protobuf.Parser<T> parser) {
        byte[] bytes = stored.array();
        check(bytes);
        try {
            return parser.parseFrom(bytes, HEADER, bytes.length - HEADER);
        } catch (InvalidProtocolBufferException e) {
            throw StorageException.damaged(what + " cannot be parsed");
        }
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, VERSION, bytes.length - VERSION);
        return (int) crc.getValue();
    }
}
