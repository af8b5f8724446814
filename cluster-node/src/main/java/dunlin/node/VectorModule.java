package dunlin.node;

import org.slf4j.LoggerFactory;

/**
 * Loads the incubating Vector API into the running JVM, the way that the JVM loads the module of an agent. The code
 * is compiled just as with {@code --add-modules}, which would print a warning and slow the start.
 */
final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";

    private VectorModule() {}

    /** Call before the engine picks its kernels. It picks scalar ones if this fails. */
    static void load() {
        if (ModuleLayer.boot().findModule(NAME).isPresent()) {
            return;
        }
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, NAME);
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(VectorModule.class)
                    .warn("The Vector API did not load. For fast searches set DUNLIN_JAVA_OPTS=--add-modules={}", NAME);
        }
    }
}
