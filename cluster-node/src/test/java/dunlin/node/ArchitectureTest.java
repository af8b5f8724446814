package dunlin.node;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dunlin.ops.metrics.ApiMeters;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.database.Sql;
import dunlin.security.KeyRing;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dunlin");

    /** The packages of each module, from the top down. */
    private static final List<List<String>> MODULES = List.of(
            List.of("dunlin.diskann.."),
            List.of("dunlin.persistence.."),
            List.of("dunlin.service..", "dunlin.load..", "dunlin.wire..", "dunlin.cluster..", "dunlin.actors.."),
            List.of("dunlin.migration.."),
            List.of("dunlin.ops.."),
            List.of("dunlin.node..", "dunlin.security..", "dunlin.resp..", "dunlin.http.."));

    @Test
    void everyClassBelongsToAModule() {
        classes().should().resideInAnyPackage(packages(0, MODULES.size())).check(PRODUCT);
    }

    @Test
    void eachModuleDependsOnlyOnThoseAboveIt() {
        for (int module = 0; module < MODULES.size() - 1; module++) {
            forbid(packages(module, module + 1), packages(module + 1, MODULES.size()));
        }
    }

    @Test
    void topPackagesFormNoCycle() {
        slices().matching("dunlin.(*)..").should().beFreeOfCycles().check(PRODUCT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "persistence",
                "service",
                "load",
                "wire",
                "cluster",
                "actors",
                "migration",
                "ops",
                "node",
                "security",
                "resp",
                "http"
            })
    void packagesFormNoCycleAtAnyLevel(String top) {
        JavaClasses inside = PRODUCT.that(JavaClass.Predicates.resideInAPackage("dunlin." + top + ".."));
        slices().matching("dunlin.(**)").should().beFreeOfCycles().check(inside);
    }

    @Test
    void checkpointsKnowNoDatabase() {
        forbid(
                new String[] {"dunlin.persistence.checkpoint.."},
                "dunlin.persistence.database..",
                "dunlin.persistence.jdbc..",
                "java.sql..");
    }

    @Test
    void onlyTheTablesRunSql() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dunlin.persistence.database..", "dunlin.persistence.jdbc..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Sql.class)
                .check(PRODUCT);
    }

    @Test
    void operatorsCommandsStandApartFromTheServer() {
        String[] commands = {"dunlin.ops.command..", "dunlin.ops.transfer..", "dunlin.ops.backup.."};
        String[] server = {"dunlin.ops.management..", "dunlin.ops.metrics..", "dunlin.ops.trouble.."};
        forbid(commands, server);
        forbid(
                commands,
                "org.apache.pekko..",
                "io.micrometer..",
                "dunlin.persistence.database..",
                "dunlin.persistence.jdbc..");
        forbid(commands, packages(2, 4));
        forbid(server, commands);
    }

    @Test
    void formatsOfImportAndExportKnowNoOther() {
        slices().matching("dunlin.ops.transfer.(*)..")
                .should()
                .notDependOnEachOther()
                .ignoreDependency(
                        DescribedPredicate.alwaysTrue(),
                        JavaClass.Predicates.resideInAnyPackage(
                                "..transfer.row",
                                "..transfer.stream",
                                "..transfer.value",
                                "..transfer.column",
                                "..transfer.record"))
                .check(PRODUCT);
    }

    @Test
    void packagesOfTheCoreHaveAtMost25Files() {
        assertThat(PRODUCT.that(JavaClass.Predicates.resideInAnyPackage(packages(2, 4))).stream()
                        .filter(JavaClass::isTopLevelClass)
                        .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting())))
                .allSatisfy((name, files) -> assertThat(files).as(name).isLessThanOrEqualTo(25));
    }

    @Test
    void querySeesOnlyShardsAndTheCatalog() {
        forbid(
                new String[] {"dunlin.actors.query.."},
                "dunlin.actors.routing..",
                "dunlin.actors.shard..",
                "dunlin.actors.residency..",
                "dunlin.actors.replication..",
                "dunlin.cluster..",
                "dunlin.wire..");
    }

    @Test
    void shardKnowsNoReplicaAndNoRouting() {
        forbid(
                new String[] {"dunlin.actors.shard..", "dunlin.actors.residency.."},
                "dunlin.actors.replication..",
                "dunlin.actors.routing..");
    }

    @Test
    void onlyTheCatalogMapsNamesToShards() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dunlin.actors.catalog..", "dunlin.persistence..")
                .should()
                .callConstructor(ShardKey.Partition.class, SetKey.class, long.class, int.class)
                .orShould()
                .callConstructor(ShardKey.Staged.class, SetKey.class, int.class)
                .check(PRODUCT);
    }

    @Test
    void coreIsHandedThePartsOfTheStoreThatItNeeds() {
        forbid(new String[] {"dunlin.actors.*..", "dunlin.cluster.."}, "dunlin.persistence.store..");
    }

    @Test
    void serverMakesItsThreadsInOnePlace() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dunlin.ops.command..", "dunlin.node")
                .and()
                .doNotBelongToAnyOf(Pools.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Executors.class, Thread.Builder.class)
                .check(PRODUCT);
    }

    @Test
    void engineHasNoPekkoAndNoInputOrOutput() {
        forbid(
                packages(0, 1),
                "org.apache.pekko..",
                "scala..",
                "io.netty..",
                "java.net..",
                "java.nio.file..",
                "java.nio.channels..",
                "java.sql..",
                "javax.sql..");
        noClasses()
                .that()
                .resideInAnyPackage(packages(0, 1))
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.(File.*|RandomAccessFile|PrintStream|Console)")
                .check(PRODUCT);
    }

    @Test
    void serversReachTheSetsOnlyThroughTheService() {
        forbid(new String[] {"dunlin.resp..", "dunlin.http.."}, "dunlin.actors..", "dunlin.cluster..", "java.sql..");
    }

    @Test
    void serversReachTheSetsOnlyThroughAGuard() {
        noClasses()
                .that()
                .resideInAnyPackage("dunlin.resp..", "dunlin.http..")
                .should()
                .callMethod(ApiMeters.class, "service")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(KeyRing.class)
                .check(PRODUCT);
    }

    private static void forbid(String[] origins, String... targets) {
        noClasses()
                .that()
                .resideInAnyPackage(origins)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(targets)
                .check(PRODUCT);
    }

    private static String[] packages(int fromModule, int toModule) {
        return MODULES.subList(fromModule, toModule).stream()
                .flatMap(List::stream)
                .toArray(String[]::new);
    }
}
