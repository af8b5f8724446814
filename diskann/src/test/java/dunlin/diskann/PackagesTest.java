package dunlin.diskann;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String ROOT = "dunlin.diskann";
    private static final JavaClasses ENGINE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ROOT);

    /** The public package has both the values that all others use and the set that uses them, so each counts alone. */
    @Test
    void packagesAndPublicTypesFormNoCycle() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        String name = type.getPackageName().equals(ROOT)
                                ? type.getName().replaceFirst("\\$.*", "")
                                : type.getPackageName();
                        return name.startsWith(ROOT) ? SliceIdentifier.of(name) : SliceIdentifier.ignore();
                    }

                    @Override
                    public String getDescription() {
                        return "packages and public types";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(ENGINE);
    }

    @Test
    void onlyTheSetKnowsTheKindsOfIndex() {
        noClasses()
                .that()
                .resideOutsideOfPackage(ROOT + ".index.*")
                .and()
                .doNotBelongToAnyOf(VectorIndex.class)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(ROOT + ".index.*")
                .check(ENGINE);
    }
}
