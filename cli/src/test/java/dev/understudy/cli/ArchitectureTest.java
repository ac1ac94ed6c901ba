package dev.understudy.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.understudy.core.internal.command.Traits;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The shape of the project. It lives here because this module alone sees all the others. */
class ArchitectureTest {
    private static final URL TESTS =
            ArchitectureTest.class.getProtectionDomain().getCodeSource().getLocation();
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(location -> !location.asURI().toString().contains(TESTS.getPath()))
            .importPackages("dev.understudy");

    private static final Pattern QUOTED_WORD = Pattern.compile("\"(\\w+)\"");
    private static final String[] API = {"dev.understudy.resp", "dev.understudy.engine", "dev.understudy.spec"};

    @Test
    void modulesDependOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("cli")
                .definedBy("dev.understudy.cli..")
                .layer("spec")
                .definedBy("dev.understudy.spec..")
                .layer("proxy")
                .definedBy("dev.understudy.proxy..")
                .layer("core")
                .definedBy("dev.understudy.core..")
                .layer("engine")
                .definedBy("dev.understudy.engine..")
                .layer("resp")
                .definedBy("dev.understudy.resp..")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("spec")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("proxy")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("core")
                .mayOnlyBeAccessedByLayers("cli", "spec", "proxy")
                .whereLayer("engine")
                .mayOnlyBeAccessedByLayers("cli", "spec", "proxy", "core")
                .ensureAllClassesAreContainedInArchitecture()
                .check(SOURCE);
    }

    @Test
    void noPackagesDependOnEachOtherInACycle() {
        slices().matching("dev.understudy.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void fewClassesShareAName() {
        Map<String, Long> byName = SOURCE.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .collect(Collectors.groupingBy(JavaClass::getSimpleName, Collectors.counting()));
        byName.values().removeIf(count -> count == 1);

        assertThat(byName).hasSizeLessThanOrEqualTo(8);
    }

    /** What a command does belongs in traits.txt. The few files that remain build commands to send. */
    @Test
    void fewFilesOutsideTheEngineNameManyCommands() throws IOException {
        List<Path> naming = new ArrayList<>();
        for (String module : List.of("core", "proxy", "spec-tests", "cli", "benchmarks")) {
            try (Stream<Path> files = Files.walk(Path.of("..", module, "src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    Stream<String> commands = QUOTED_WORD
                            .matcher(Files.readString(file))
                            .results()
                            .map(word -> Traits.named(word.group(1)).name());
                    if (commands.filter(name -> !name.isEmpty()).distinct().count() >= 5) {
                        naming.add(file);
                    }
                }
            }
        }

        assertThat(naming).isNotEmpty().hasSizeLessThanOrEqualTo(8);
    }

    @Test
    void whatIsPublicIsApiOrSaysItIsInternal() {
        classes()
                .that()
                .arePublic()
                .and()
                .resideOutsideOfPackage("..internal..")
                .and()
                .doNotBelongToAnyOf(Understudy.class)
                .and()
                .areTopLevelClasses()
                .should()
                .resideInAnyPackage(API)
                .check(SOURCE);
    }

    @Test
    void theApiExposesNoInternalType() {
        Stream<JavaClass> exposed = SOURCE.stream()
                .filter(JavaClass.Predicates.resideInAnyPackage(API))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream());

        assertThat(exposed)
                .isNotEmpty()
                .noneMatch(JavaClass.Predicates.resideInAnyPackage("dev.understudy..internal..", "io.netty.."));
    }

    @Test
    void theEngineNeedsNeitherTestcontainersNorJackson() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.understudy.engine..", "dev.understudy.resp..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.testcontainers..", "..jackson..")
                .check(SOURCE);
    }

    @Test
    void onlyTheCommandLineKnowsPicocli() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.understudy.cli")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("picocli..")
                .check(SOURCE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(SOURCE.stream().map(JavaClass::getPackage).distinct())
                .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
    }
}
