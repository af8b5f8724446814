package dunlin.storage;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsProvider;
import org.junit.jupiter.params.support.ParameterDeclarations;

/** The databases that a suite runs on. */
final class Backends implements ArgumentsProvider {
    static final boolean THOROUGH = Boolean.getBoolean("thorough");

    /** Marks a slow suite, which runs on this database alone unless {@code -Dthorough} is given. */
    @Inherited
    @Target(ElementType.TYPE)
    @Retention(RetentionPolicy.RUNTIME)
    @interface Usually {
        Backend value();
    }

    @Override
    public Stream<Arguments> provideArguments(ParameterDeclarations parameters, ExtensionContext context) {
        Usually usual = context.getRequiredTestClass().getAnnotation(Usually.class);
        return (usual == null || THOROUGH ? Stream.of(Backend.values()) : Stream.of(usual.value())).map(Arguments::of);
    }
}
