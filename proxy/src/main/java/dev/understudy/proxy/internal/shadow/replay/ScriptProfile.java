package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.Namespace;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the runs of one script have shown. */
final class ScriptProfile {
    /** After so many runs without a write, a script is taken to write no keys but those that it is given. */
    private static final int RUNS_WITHOUT_A_WRITE = 100;

    private static final int MAX_NAMESPACES = 16;
    private static final int MAX_PATHS = 64;

    private final Set<Namespace> namespaces = new HashSet<>();
    private final BoundedMap<Integer, ReadBackSchedule> schedules = new BoundedMap<>(MAX_PATHS, schedule -> 1);
    private long runs;
    private boolean wrote;
    private boolean usedUndeclaredKeys;
    private boolean varied;
    private int pathAfterClock;
    private long runsOnThatPath;
    private boolean branchesAfterClock;

    void add(TracedRun run) {
        runs += run.isComplete() ? 1 : 0;
        wrote |= run.isComplete() && !run.written().isEmpty();
        usedUndeclaredKeys |= run.usedUndeclaredKeys();
        varied |= run.varied();
        for (Key key : run.undeclaredWrites()) {
            namespaces.add(namespaces.size() < MAX_NAMESPACES ? Namespace.of(key) : Namespace.all(key.database()));
        }
        if (run.readClock()) {
            branchesAfterClock |= runsOnThatPath > 0 && run.pathAfterClock() != pathAfterClock;
            pathAfterClock = run.pathAfterClock();
            runsOnThatPath++;
        }
    }

    boolean keepsToItsKeys() {
        return runs > 0 && !usedUndeclaredKeys;
    }

    /** Whether it has always kept to its keys and done what any correct server would. */
    boolean isReproducible() {
        return !usedUndeclaredKeys && !varied;
    }

    /** Whether it has always made the same calls after reading a clock, in at least so many runs. */
    boolean ignoresClock(int leastRuns) {
        return !branchesAfterClock && runsOnThatPath >= leastRuns;
    }

    boolean writesUndeclaredKeys() {
        return !namespaces.isEmpty();
    }

    /**
     * Where a run may have written keys that it was not given: where it has before. Until it has shown what it writes,
     * that is beside the keys that it is given, or anywhere if it is given none.
     */
    Set<Namespace> mayWriteIn(int database, List<Key> declared) {
        Set<Namespace> where = new HashSet<>(namespaces);
        if (writesUndeclaredKeys() || (!wrote && runs < RUNS_WITHOUT_A_WRITE)) {
            namespaces.forEach(seen -> where.add(new Namespace(database, seen.prefix())));
            declared.stream()
                    .map(Namespace::of)
                    .filter(namespace -> !namespace.prefix().isEmpty())
                    .forEach(where::add);
            if (declared.isEmpty() && where.isEmpty()) {
                where.add(Namespace.all(database));
            }
        }
        return where;
    }

    /** Whether to compare what this run stored. A path is the commands that a run called. */
    boolean takeTurnToVerify(int path, long now) {
        ReadBackSchedule schedule = schedules.get(path);
        if (schedule == null) {
            schedule = new ReadBackSchedule();
            schedules.put(path, schedule);
        }
        return schedule.takeTurn(now);
    }
}
