package dunlin.node;

/**
 * A variable or a JVM property that stands for no flag, as docs/settings.md lists it.
 *
 * @param byDefault empty if there is no default
 */
record Setting(String name, String byDefault, String meaning) {}
