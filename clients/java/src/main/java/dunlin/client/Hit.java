package dunlin.client;

/** A result of a search. A higher score is closer. */
public record Hit(Element element, double score) {
    public String id() {
        return element.id();
    }
}
