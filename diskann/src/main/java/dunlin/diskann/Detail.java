package dunlin.diskann;

/** Which parts of an element a read should copy out, besides its name. */
public record Detail(boolean revision, boolean vector) {
    public static final Detail NAME = new Detail(false, false);
    public static final Detail REVISION = new Detail(true, false);
    public static final Detail ALL = new Detail(true, true);
}
