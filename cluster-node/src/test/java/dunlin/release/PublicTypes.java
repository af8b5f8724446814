package dunlin.release;

import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_ADDED_IN_SUPERCLASS;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_ADDED_TO_CLASS;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE;
import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiHasAccessModifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import javassist.CtClass;
import javassist.CtMember;
import javassist.Modifier;

/** A program that was compiled against the release's public packages links against this build. japicmp compares them. */
final class PublicTypes {
    private static final Set<String> PACKAGES = Set.of("dunlin.diskann", "dunlin.service");
    private static final Pattern OWN_TYPE = Pattern.compile("L(dunlin/[\\w/$]+)");

    /** A class that implements the old interface still links, but fails when the new method is called. */
    private static final Set<JApiCompatibilityChangeType> NEW_DUTIES = Set.of(
            METHOD_ADDED_TO_INTERFACE,
            METHOD_ABSTRACT_ADDED_TO_CLASS,
            METHOD_ABSTRACT_ADDED_IN_SUPERCLASS,
            METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE);

    private PublicTypes() {}

    static String check(Build released, Build current) throws IOException {
        var options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setNoAnnotations(true);
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(released.jars().stream().map(Path::toString).toList());
        options.setNewClassPath(current.jars().stream().map(Path::toString).toList());
        Map<String, JApiClass> promised =
                promised(new JarArchiveComparator(options).compare(ownJars(released), ownJars(current)));
        assertThat(promised).containsKeys("dunlin.diskann.VectorIndex", "dunlin.service.VectorService");
        Differences differences = new Differences();
        promised.forEach((name, type) -> {
            note(name, type, type, differences);
            type.getInterfaces()
                    .forEach(each -> note(name + " as a " + each.getFullyQualifiedName(), each, type, differences));
            note(name + "'s superclass", type.getSuperclass(), type, differences);
            visible(type.getConstructors()).forEach(each -> note(name + "'s constructor", each, type, differences));
            visible(type.getMethods())
                    .forEach(each -> note(name + "." + each.getName() + "()", each, type, differences));
            visible(type.getFields()).forEach(each -> note(name + "." + each.getName(), each, type, differences));
        });
        differences.requireNone();
        long exposed = promised.values().stream()
                .filter(type -> !isInPublicPackage(type))
                .count();
        return "%d public types, and %d that their signatures expose".formatted(promised.size() - exposed, exposed);
    }

    /** The members that a program could use in the release, and those that are new. */
    private static <M extends JApiHasAccessModifier> Stream<M> visible(List<M> members) {
        return members.stream()
                .filter(member -> member.getAccessModifier()
                        .getOldModifier()
                        .map(access -> access == AccessModifier.PUBLIC || access == AccessModifier.PROTECTED)
                        .orElse(true));
    }

    private static void note(String place, JApiCompatibility part, JApiClass type, Differences differences) {
        boolean sealed = type.getOldClass().orElseThrow().getClassFile2().getAttribute("PermittedSubclasses") != null;
        part.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || (!sealed && NEW_DUTIES.contains(change.getType())))
                .forEach(change -> differences.add(place + ": " + change.getType()));
    }

    /** The release's types in the public packages, and all that can be reached from their signatures. */
    private static Map<String, JApiClass> promised(List<JApiClass> compared) {
        Map<String, JApiClass> released = compared.stream()
                .filter(type -> type.getOldClass()
                        .filter(old -> isVisible(old.getModifiers()))
                        .isPresent())
                .collect(Collectors.toMap(JApiClass::getFullyQualifiedName, type -> type));
        Map<String, JApiClass> promised = new TreeMap<>();
        Queue<JApiClass> reached = new ArrayDeque<>(released.values().stream()
                .filter(PublicTypes::isInPublicPackage)
                .toList());
        while (!reached.isEmpty()) {
            JApiClass type = reached.remove();
            if (promised.putIfAbsent(type.getFullyQualifiedName(), type) == null) {
                exposedBy(type.getOldClass().orElseThrow())
                        .map(released::get)
                        .filter(Objects::nonNull)
                        .forEach(reached::add);
            }
        }
        return promised;
    }

    private static Stream<String> exposedBy(CtClass type) {
        Stream<String> signatures = Stream.<CtMember>concat(
                        Stream.of(type.getDeclaredBehaviors()), Stream.of(type.getDeclaredFields()))
                .filter(member -> isVisible(member.getModifiers()))
                .map(member -> member.getSignature() + member.getGenericSignature());
        Stream<String> named = Stream.concat(signatures, Stream.ofNullable(type.getGenericSignature()))
                .flatMap(signature -> OWN_TYPE.matcher(signature).results())
                .map(match -> match.group(1).replace('/', '.'));
        Stream<String> supertypes = Stream.concat(
                Stream.of(type.getClassFile2().getSuperclass()),
                Stream.of(type.getClassFile2().getInterfaces()));
        return Stream.concat(named, supertypes);
    }

    private static boolean isInPublicPackage(JApiClass type) {
        return PACKAGES.contains(type.getOldClass().orElseThrow().getPackageName());
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    /** Known by their contents, so that a type may move to another module. */
    private static List<JApiCmpArchive> ownJars(Build build) throws IOException {
        List<JApiCmpArchive> own = new ArrayList<>();
        for (Path jar : build.jars()) {
            try (var contents = new ZipFile(jar.toFile())) {
                if (contents.getEntry("dunlin/") != null) {
                    own.add(new JApiCmpArchive(jar.toFile(), "0"));
                }
            }
        }
        return own;
    }
}
