package dev.understudy.cli;

import com.google.common.reflect.ClassPath;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.JApiClass;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The public Java packages of this build, from whichever module holds them. */
final class PublicApi {
    private static final List<String> PACKAGES =
            List.of("dev.understudy.engine", "dev.understudy.resp", "dev.understudy.spec");

    private PublicApi() {}

    static byte[] jar() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream jar = new ZipOutputStream(bytes)) {
            for (var type : ClassPath.from(PublicApi.class.getClassLoader()).getAllClasses()) {
                if (PACKAGES.contains(type.getPackageName())) {
                    jar.putNextEntry(new ZipEntry(type.getResourceName()));
                    type.asByteSource().copyTo(jar);
                }
            }
        }
        return bytes.toByteArray();
    }

    /** japicmp's report on the classes that are not both binary and source compatible with an older jar, if any. */
    static Optional<String> breaksSince(Path older) throws IOException {
        Options options = Options.newDefault();
        options.setOutputOnlyModifications(true);
        options.setOldArchives(List.of(new JApiCmpArchive(older.toFile(), "released")));
        options.setNewArchives(List.of(new JApiCmpArchive(jar(), "current", "this build")));
        List<JApiClass> classes = new ArrayList<>(new JarArchiveComparator(JarArchiveComparatorOptions.of(options))
                .compare(options.getOldArchives(), options.getNewArchives()));
        classes.removeIf(type -> type.isBinaryCompatible() && type.isSourceCompatible());
        return classes.isEmpty()
                ? Optional.empty()
                : Optional.of(new StdoutOutputGenerator(options, classes).generate());
    }
}
