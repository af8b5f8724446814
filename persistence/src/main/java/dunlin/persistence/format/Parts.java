package dunlin.persistence.format;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Element;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The parts in which a backup has a set. Each is an event: the first has only the settings, the others only elements. */
public final class Parts {
    public static final int MOST_ELEMENTS = 1024;

    /** A part ends with the element that takes it to this size. */
    public static final int BYTES = 1 << 20;

    private Parts() {}

    /** The bytes are not the part that was expected. The message is for the user. */
    public static final class Malformed extends RuntimeException {
        private Malformed(String message) {
            super(message, null, false, false);
        }
    }

    public static Bytes ofSettings(SetSettings settings) {
        return Bytes.wrap(new Event(settings, List.of()).encode());
    }

    public static Bytes ofElements(List<Change.Put> elements) {
        return Bytes.wrap(new Event(null, List.copyOf(elements)).encode());
    }

    public static SetSettings settings(Bytes part) {
        Event event = decode(part);
        SetSettings settings = event.settings();
        if (settings == null || !event.changes().isEmpty()) {
            throw new Malformed("the first part of a set must hold its settings, and nothing else");
        }
        return settings;
    }

    public static List<Change.Put> elements(Bytes part) {
        Event event = decode(part);
        List<Change> changes = event.changes();
        if (event.settings() != null
                || changes.isEmpty()
                || changes.size() > MOST_ELEMENTS
                || !changes.stream().allMatch(Change.Put.class::isInstance)) {
            throw new Malformed("a part must hold from 1 to " + MOST_ELEMENTS + " whole elements, and nothing else");
        }
        return changes.stream().map(Change.Put.class::cast).toList();
    }

    /** About what an element takes in a part, or a change in an event. */
    public static long bytesOf(Change change) {
        return change.name().length()
                + switch (change) {
                    case Change.Put put ->
                        (long) put.vector().dimensions() * Float.BYTES
                                + put.revision().attributes().length();
                    case Change.Revise revise ->
                        (long) revise.revision().attributes().length();
                    case Change.Remove _ -> 0L;
                };
    }

    /** Takes the elements of one part. They must have all their details. */
    public static List<Change.Put> next(Iterator<Element> rest) {
        List<Change.Put> part = new ArrayList<>();
        for (long bytes = 0; bytes < BYTES && part.size() < MOST_ELEMENTS && rest.hasNext(); ) {
            part.add(toPut(rest.next()));
            bytes += bytesOf(part.getLast());
        }
        return part;
    }

    /** The change that stores an element just as it is. It must have all its details. */
    public static Change.Put toPut(Element element) {
        return new Change.Put(element.name(), requireNonNull(element.vector()), requireNonNull(element.revision()));
    }

    private static Event decode(Bytes part) {
        try {
            return Event.decode(part);
        } catch (StorageException e) {
            throw new Malformed(
                    e.kind() == StorageException.Kind.NEWER_FORMAT
                            ? "a part has a format that is newer than this version of Dunlin knows"
                            : "a part fails its checksum, or cannot be parsed");
        } catch (IllegalArgumentException _) {
            throw new Malformed("a part has a setting that this version of Dunlin does not know");
        }
    }
}
