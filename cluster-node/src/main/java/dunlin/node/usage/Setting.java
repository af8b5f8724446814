package dunlin.node.usage;

/**
 * A variable or a JVM property that stands for no flag, as docs/settings.md lists it.
 *
 * @param byDefault empty if there is no default
 */
public record Setting(String name, String byDefault, String meaning) {}
