package dunlin.ops.transfer.row;

/**
 * Names the places in a source.
 *
 * @param unit what its positions count: lines, rows or elements
 */
public record Origin(String name, String unit) {
    public String place(long position) {
        return unit + " " + position;
    }

    public String describe(long position, String text) {
        return name + ", " + place(position) + ": " + text;
    }

    public TransferFailure failure(long position, String cause) {
        return new TransferFailure(describe(position, cause));
    }

    public TransferFailure failure(String cause) {
        return new TransferFailure(name + ": " + cause);
    }
}
