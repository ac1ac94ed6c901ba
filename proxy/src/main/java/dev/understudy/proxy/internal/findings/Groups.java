package dev.understudy.proxy.internal.findings;

import static java.util.Comparator.comparingLong;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.proxy.internal.findings.Summary.Group;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Mismatches by command and kind, each group with its first few as samples. */
final class Groups {
    static final int SAMPLES_PER_GROUP = 3;
    static final long MAX_SAMPLE_BYTES = 4 << 20;
    /** Past so many, a new key pattern gets no group of its own. */
    static final int MAX_GROUPS = 256;

    private record Key(String command, String kind, String keyPattern) {}

    private static final class Members {
        final List<Finding> samples = new ArrayList<>();
        long count;
    }

    private final Map<Key, Members> groups = new LinkedHashMap<>();
    private long sampleBytes;

    /** Counts a mismatch, and asks for its finding only if that is to be a sample. */
    synchronized void add(String command, String kind, String keyPattern, Supplier<Finding> finding) {
        Key wanted = new Key(command, kind, keyPattern);
        boolean fits = keyPattern.isEmpty() || groups.size() < MAX_GROUPS || groups.containsKey(wanted);
        Members members =
                groups.computeIfAbsent(fits ? wanted : new Key(command, kind, "(other)"), key -> new Members());
        members.count++;
        // Half the room is kept for groups that have no sample yet.
        long room = members.samples.isEmpty() ? MAX_SAMPLE_BYTES : MAX_SAMPLE_BYTES / 2;
        if (members.samples.size() < SAMPLES_PER_GROUP && sampleBytes < room) {
            Finding sample = finding.get();
            members.samples.add(sample);
            sampleBytes += Truncation.weigh(sample.mismatch());
        }
    }

    synchronized List<Group> snapshot() {
        List<Group> snapshot = new ArrayList<>();
        groups.forEach((key, members) -> snapshot.add(
                new Group(key.command(), key.kind(), key.keyPattern(), members.count, List.copyOf(members.samples))));
        snapshot.sort(comparingLong(Group::count).reversed());
        return snapshot;
    }
}
