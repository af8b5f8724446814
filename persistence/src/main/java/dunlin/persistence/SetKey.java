package dunlin.persistence;

import dunlin.diskann.Bytes;

/** The name of a set within one of the numbered databases. */
public record SetKey(int database, Bytes name) {
    public static final int DATABASES = 16;
}
