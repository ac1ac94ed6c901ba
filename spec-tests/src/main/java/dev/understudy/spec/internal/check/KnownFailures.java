package dev.understudy.spec.internal.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.Printable;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cases that a server is known to fail, so that only a regression fails the run. The file has one to a line, as
 * {@code path: name}, with {@code [RESP3]} after it where the case fails in that protocol alone. A line such
 * as {@code timing: races} stands for every failure that may depend on that {@link Timing}.
 */
public final class KnownFailures {
    public static final KnownFailures NONE = new KnownFailures(List.of(), "");

    private static final int MAX_WARNING = 300;
    private static final Pattern LINE =
            Pattern.compile("(generated/[^\\s:]+|.+?\\.(?i:ya?ml)): +(.+?)(?: \\[(RESP[23])])?");

    private record Entry(int line, String file, String name, List<Protocol> protocols) {
        /** The list may have been written from another folder, so one path need only end with the other. */
        boolean isIn(String other) {
            return ("/" + file).endsWith("/" + other) || ("/" + other).endsWith("/" + file);
        }
    }

    private final List<String> lines;
    private final String origin;
    private final Set<Timing> timings = EnumSet.noneOf(Timing.class);
    private final Map<String, List<Entry>> byName = new HashMap<>();

    private KnownFailures(List<String> lines, String origin) {
        this.lines = lines;
        this.origin = origin;
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            Optional<Timing> timing = Stream.of(Timing.values())
                    .filter(each -> lineOf(each).equals(line))
                    .findAny();
            if (timing.isPresent()) {
                timings.add(timing.get());
                continue;
            }
            Matcher parts = LINE.matcher(line);
            if (!parts.matches()) {
                throw new CannotRunException(
                        Printable.of(origin) + ":" + (i + 1)
                                + ": a known failure is written as 'path.yaml: name of the case', or as 'timing:' and races, wake-ups, deadlines or picks");
            }
            List<Protocol> protocols =
                    parts.group(3) == null ? List.of(Protocol.values()) : List.of(Protocol.valueOf(parts.group(3)));
            Entry entry = new Entry(i, normal(parts.group(1)), parts.group(2), protocols);
            byName.computeIfAbsent(entry.name(), name -> new ArrayList<>()).add(entry);
        }
    }

    public static KnownFailures read(Path file) {
        return new KnownFailures(FixtureReader.textOf(file).lines().toList(), file.toString());
    }

    /**
     * A warning for each line that names none of these cases, unless its file exists and is not among theirs.
     *
     * @param namesByFile the cases that a run could have chosen from
     */
    public List<String> strayLines(Map<String, Set<String>> namesByFile) {
        return byName.values().stream()
                .flatMap(List::stream)
                .filter(entry -> {
                    List<String> files = namesByFile.keySet().stream()
                            .filter(file -> entry.isIn(normal(file)))
                            .toList();
                    return files.isEmpty()
                            ? !new File(entry.file()).exists()
                            : files.stream()
                                    .noneMatch(file -> namesByFile
                                            .getOrDefault(file, Set.of())
                                            .contains(entry.name()));
                })
                .sorted(Comparator.comparingInt(Entry::line))
                .map(entry -> Printable.of(
                        origin + ":" + (entry.line() + 1) + ": no case is named '" + entry.name() + "' in "
                                + entry.file(),
                        MAX_WARNING))
                .toList();
    }

    Set<Timing> timings() {
        return timings;
    }

    Status statusOf(String file, String name, List<Protocol> ran, List<Failure> failures) {
        Set<Protocol> excused = EnumSet.noneOf(Protocol.class);
        entries(file, Printable.of(name)).forEach(entry -> excused.addAll(entry.protocols()));
        if (failures.isEmpty()) {
            return Collections.disjoint(excused, ran) ? Status.PASSED : Status.FIXED;
        }
        return excused.containsAll(protocolsOf(failures, timings)) ? Status.KNOWN_FAILURE : Status.FAILED;
    }

    /** Saves the list with the first target's results in it. Comments stay, and so does what the run did not cover.
     * A line for a timing stays too, since a run without such a failure may have been lucky. */
    public void save(Path file, List<CaseResult> results, Set<Protocol> ran) {
        List<@Nullable String> updated = new ArrayList<>(lines);
        Set<Timing> unsteady = EnumSet.noneOf(Timing.class);
        results.forEach(result -> unsteady.addAll(result.targetResults().get(0).unsteady()));
        unsteady.stream()
                .filter(timing -> !timings.contains(timing))
                .map(KnownFailures::lineOf)
                .forEach(updated::add);
        for (CaseResult result : results) {
            CaseResult.TargetResult targetResult = result.targetResults().get(0);
            if (!targetResult.ran()) {
                continue;
            }
            Set<Protocol> failing = protocolsOf(targetResult.failures(), unsteady);
            if (!failing.isEmpty()) {
                failing.addAll(targetResult.untried());
            }
            List<Entry> old = entries(result.file(), result.name());
            for (Entry entry : old) {
                entry.protocols().stream()
                        .filter(protocol -> !ran.contains(protocol))
                        .forEach(failing::add);
                updated.set(entry.line(), null);
            }
            String line = (old.isEmpty() ? normal(result.file()) : old.get(0).file()) + ": " + result.name()
                    + (failing.size() == 1 ? " " + failing : "");
            if (!failing.isEmpty() && old.isEmpty()) {
                updated.add(line);
            } else if (!failing.isEmpty()) {
                updated.set(old.get(0).line(), line);
            }
        }
        Disk.write(
                file,
                updated.stream()
                        .filter(Objects::nonNull)
                        .map(line -> line + "\n")
                        .collect(Collectors.joining())
                        .getBytes(UTF_8));
    }

    private List<Entry> entries(String file, String name) {
        return byName.getOrDefault(name, List.of()).stream()
                .filter(entry -> entry.isIn(normal(file)))
                .toList();
    }

    /** Those in which a case fails, apart from what may depend on these timings. */
    private static Set<Protocol> protocolsOf(List<Failure> failures, Set<Timing> apartFrom) {
        Set<Protocol> protocols = EnumSet.noneOf(Protocol.class);
        failures.stream()
                .filter(failure -> failure.timing() == null || !apartFrom.contains(failure.timing()))
                .forEach(failure -> protocols.addAll(failure.protocols()));
        return protocols;
    }

    private static String lineOf(Timing timing) {
        return "timing: " + timing.label();
    }

    private static String normal(String path) {
        return path.replaceFirst("^(\\.{0,2}/)+", "");
    }
}
