package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.RedisUnavailableException;
import dev.understudy.core.internal.target.Replication;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.ServerRelation;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The servers of a run: started or reached, found safe to erase, and stopped again at the end. */
public final class Servers implements AutoCloseable {
    private final List<Target> targets = new ArrayList<>();
    private @Nullable Target reference;

    private Servers() {}

    /** A reference as the user names it, or null for {@code none}. */
    public static @Nullable TargetSpec parseReference(String text) {
        return text.equals("none") ? null : TargetSpec.parse(text);
    }

    /** Nothing is written to any server until all have passed their checks. */
    public static Servers start(
            List<TargetSpec> targets, @Nullable TargetSpec reference, boolean allowFlush, Consumer<String> notes) {
        return around(reference == null ? null : startReference(reference, notes), targets, allowFlush, notes);
    }

    /** The same beside a reference that runs already, and is closed with the rest. */
    public static Servers around(
            @Nullable Target real, List<TargetSpec> targets, boolean allowFlush, Consumer<String> notes) {
        Servers servers = new Servers();
        servers.reference = real;
        try {
            for (TargetSpec target : targets) {
                servers.targets.add((real == null ? target : target.following(real.server(), notes)).start());
            }
            servers.checkSafety(allowFlush);
            servers.targets.replaceAll(InFirstDatabase::of);
            servers.reference = real == null ? null : InFirstDatabase.of(real);
            return servers;
        } catch (RuntimeException e) {
            servers.close();
            throw e;
        }
    }

    public List<Target> targets() {
        return targets;
    }

    public @Nullable Target reference() {
        return reference;
    }

    @Override
    public void close() {
        all().forEach(Target::close);
    }

    private static @Nullable Target startReference(TargetSpec reference, Consumer<String> notes) {
        try {
            return reference.start();
        } catch (RedisUnavailableException e) {
            notes.accept(String.valueOf(e.getMessage()));
            return null;
        }
    }

    private void checkSafety(boolean allowFlush) {
        List<Target> all = all();
        for (int i = 0; i < all.size(); i++) {
            for (Target earlier : all.subList(0, i)) {
                if (Safeguards.sameServer(earlier, all.get(i))) {
                    throw new CannotRunException(
                            earlier.description() + " is named twice, and a server cannot be compared with itself."
                                    + " To go by the recorded replies alone, use check --reference none.");
                }
            }
            Safeguards.requireEmpty(all.get(i), allowFlush);
        }
        Target real = reference;
        if (real != null) {
            targets.forEach(target -> requireSeparate(real, target));
        }
    }

    private static void requireSeparate(Target reference, Target target) {
        if (Safeguards.isOurs(reference) || Safeguards.isOurs(target)) {
            return;
        }
        try {
            ServerRelation relation = ServerRelation.between(Replication.of(reference), Replication.of(target));
            if (relation != ServerRelation.SEPARATE) {
                throw new CannotRunException(target.description() + " and " + reference.description() + " "
                        + relation.words() + ". Nothing was changed.");
            }
        } catch (IOException e) {
            throw new CannotRunException(String.valueOf(e.getMessage()), e);
        }
    }

    private List<Target> all() {
        return Stream.concat(targets.stream(), Stream.ofNullable(reference)).toList();
    }
}
