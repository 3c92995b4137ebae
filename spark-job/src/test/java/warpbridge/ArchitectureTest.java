package warpbridge;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaModifier.ABSTRACT;
import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.core.domain.JavaModifier.STATIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds the shape that docs/architecture.md describes, over the classes of both modules. */
class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("warpbridge");

    private static final DescribedPredicate<JavaClass> API =
            resideInAnyPackage("warpbridge", "warpbridge.model", "warpbridge.run", "warpbridge.spark");
    private static final DescribedPredicate<JavaClass> CORE =
            resideInAnyPackage("warpbridge", "warpbridge.model", "warpbridge.run", "warpbridge.internal..");

    /** A package, with those below it, may use only the ones before it. */
    private static final List<String> ORDER = List.of(
            "run",
            "internal.names",
            "internal.json",
            "internal.math",
            "internal.verdict",
            "internal.kernel",
            "internal.engine",
            "internal.draws",
            "model",
            "internal.target",
            "internal.proposal",
            "internal.fit",
            "internal.warp",
            "internal.bridge",
            "internal.multistate",
            "internal.diagnose",
            "internal.symmetry",
            "internal.folds",
            "internal.pass",
            "internal.output",
            "internal.policy",
            "internal.modes",
            "internal.neighbour",
            "internal.prior",
            "internal.estimate",
            "internal.hypotheses",
            "internal.evidence",
            "internal.wanglandau",
            "",
            "job.storage",
            "job.text",
            "job.read",
            "job.stan",
            "job.host",
            "job.engine",
            "job.report",
            "job.compare",
            "job.checking",
            "job.store",
            "spark",
            "job.cli",
            "launcher");

    @Test
    void packagesHaveNoCycles() {
        slices().matching("(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void packagesDependOneWay() {
        List<String> backward = CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> resideInAPackage("warpbridge..").test(use.getTargetClass()))
                .filter(use -> place(use.getTargetClass()) > place(use.getOriginClass()))
                .map(use -> use.getOriginClass().getName() + " uses "
                        + use.getTargetClass().getName())
                .distinct()
                .toList();
        assertEquals(List.of(), backward);
    }

    @Test
    void coreKnowsNoClusterAndNoCommandLine() {
        noClasses()
                .that(CORE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "scala..", "picocli..")
                .check(CLASSES);
    }

    @Test
    void corePrintsNothing() {
        noClasses()
                .that(CORE)
                .should(ACCESS_STANDARD_STREAMS)
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage("org.slf4j..", "java.util.logging..")
                .check(CLASSES);
    }

    @Test
    void theApiExposesNoInternalType() {
        List<JavaClass> api = CLASSES.stream()
                .filter(API)
                .filter(ArchitectureTest::isReachable)
                .toList();
        assertFalse(api.isEmpty());
        List<String> leaks = new ArrayList<>();
        for (JavaClass type : api) {
            Set<JavaClass> exposed = new HashSet<>();
            type.getSuperclass().ifPresent(parent -> exposed.addAll(parent.getAllInvolvedRawTypes()));
            type.getInterfaces().forEach(parent -> exposed.addAll(parent.getAllInvolvedRawTypes()));
            type.getMembers().stream().filter(ArchitectureTest::isVisible).forEach(member -> {
                exposed.addAll(member.getAllInvolvedRawTypes());
                if (member instanceof JavaCodeUnit code) {
                    exposed.addAll(code.getExceptionTypes());
                }
            });
            exposed.stream()
                    .filter(resideInAPackage("warpbridge.."))
                    .filter(other -> !API.test(other) || !isReachable(other))
                    .forEach(other -> leaks.add(type.getName() + " exposes " + other.getName()));
        }
        assertEquals(List.of(), leaks);
    }

    /** Each would wait for the other's initialisation, so two threads that came to them at once would hang (JLS 12.4.2). */
    @Test
    void noTypeMakesAConstantOfAClassThatWaitsForIt() {
        List<String> cycles = CLASSES.stream()
                .filter(type -> !type.isInterface()
                        || type.getMethods().stream()
                                .anyMatch(method -> !method.getModifiers().contains(ABSTRACT)
                                        && !method.getModifiers().contains(STATIC)))
                .flatMap(type -> type.getStaticInitializer().stream())
                .flatMap(initialiser -> initialiser.getConstructorCallsFromSelf().stream())
                .filter(call -> !call.getTargetOwner().isAnonymousClass()
                        && !call.getTargetOwner().equals(call.getOriginOwner())
                        && call.getTargetOwner()
                                .isAssignableTo(call.getOriginOwner().getName()))
                .map(call -> call.getDescription())
                .toList();
        assertEquals(List.of(), cycles);
    }

    private static int place(JavaClass type) {
        String name = type.getPackageName().replaceFirst("^warpbridge\\.?", "");
        for (int i = 0; i < ORDER.size(); i++) {
            if ((name + ".").startsWith(ORDER.get(i) + ".")) {
                return i;
            }
        }
        throw new AssertionError("Give the package of " + type.getName() + " its place in ORDER.");
    }

    private static boolean isReachable(JavaClass type) {
        return isVisible(type)
                && type.getEnclosingClass().map(ArchitectureTest::isReachable).orElse(true);
    }

    private static boolean isVisible(HasModifiers element) {
        return element.getModifiers().contains(PUBLIC) || element.getModifiers().contains(PROTECTED);
    }
}
