package dunlin.security;

import dunlin.ops.Certificates;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a PEM private key in the forms that tools write: PKCS #8, and the older ones of RSA and EC, which the JDK lacks. */
final class PrivateKeys {
    private static final Pattern KEY =
            Pattern.compile("-----BEGIN (RSA |EC |)PRIVATE KEY-----([A-Za-z0-9+/=\\s]+)-----END");
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 4;
    private static final byte[] VERSION_0 = {2, 1, 0};

    private PrivateKeys() {}

    /** Throws if it is not the other half of the certificate's key. */
    static PrivateKey read(Path file, PublicKey certified) throws IOException {
        String text = Certificates.text(file);
        Matcher block = KEY.matcher(text);
        if (!block.find()) {
            throw new IOException(file
                    + (text.contains("ENCRYPTED")
                            ? " is encrypted; openssl pkey decrypts it"
                            : " holds no PEM private key"));
        }
        String mismatch = file + " is not the key of the first certificate";
        try {
            byte[] bytes = Base64.getMimeDecoder().decode(block.group(2));
            PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm())
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(block.group(1).isEmpty() ? bytes : toPkcs8(bytes, certified)));
            if (!arePair(key, certified)) {
                throw new IOException(mismatch);
            }
            return key;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException(mismatch + ", or is damaged", e);
        }
    }

    private static boolean arePair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update(VERSION_0);
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        signature.update(VERSION_0);
        return signature.verify(signed);
    }

    /** PKCS #8 is an older key behind the name of its algorithm, which is also the first item of the public key. */
    private static byte[] toPkcs8(byte[] key, PublicKey certified) {
        byte[] encoded = certified.getEncoded();
        int start = 2 + (encoded[1] < 0 ? encoded[1] & 0x7F : 0);
        byte[] algorithm = Arrays.copyOfRange(encoded, start, start + 2 + encoded[start + 1]);
        return item(SEQUENCE, VERSION_0, algorithm, item(OCTET_STRING, key));
    }

    private static byte[] item(int tag, byte[]... parts) {
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (length > 0xFF) {
            out.write(0x82);
            out.write(length >> Byte.SIZE);
        } else if (length > 0x7F) {
            out.write(0x81);
        }
        out.write(length);
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }
}
