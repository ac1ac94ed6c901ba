package dev.understudy.engine.internal.core;

import dev.understudy.engine.Dialect;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.resp.Reply;
import java.util.function.Predicate;

/** One row of the command table. */
public final class Command {
    /** Runs a command whose arity has been checked. It fails by throwing {@link CommandException}. */
    public interface Handler {
        Reply handle(Call call);
    }

    private final String name;
    private final int arity;
    private final Keys keys;
    private final Handler handler;
    private final int flags;
    private final Predicate<Dialect> presence;

    /**
     * Makes a row.
     *
     * @param name in lower case; a subcommand is {@code client|id}
     * @param arity how many arguments it takes, its name included; -N means at least N
     */
    public Command(String name, int arity, Keys keys, Handler handler, Flag... flags) {
        this(name, arity, keys, handler, bits(flags), dialect -> true);
    }

    private Command(String name, int arity, Keys keys, Handler handler, int flags, Predicate<Dialect> presence) {
        this.name = name;
        this.arity = arity;
        this.keys = keys;
        this.handler = handler;
        this.flags = flags;
        this.presence = presence;
    }

    /** This row, for the dialects that have a feature. */
    public Command needs(Feature feature) {
        return new Command(name, arity, keys, handler, flags, presence.and(feature::isIn));
    }

    /** This row, for the dialects that lack a feature. */
    public Command unless(Feature feature) {
        return new Command(name, arity, keys, handler, flags, presence.and(dialect -> !feature.isIn(dialect)));
    }

    boolean isIn(Dialect dialect) {
        return presence.test(dialect);
    }

    public String name() {
        return name;
    }

    public int arity() {
        return arity;
    }

    public Keys keys() {
        return keys;
    }

    public boolean has(Flag flag) {
        return (flags & bit(flag)) != 0;
    }

    public boolean accepts(int argumentCount) {
        return arity < 0 ? argumentCount >= -arity : argumentCount == arity;
    }

    Handler handler() {
        return handler;
    }

    private static int bits(Flag... flags) {
        int bits = 0;
        for (Flag flag : flags) {
            bits |= bit(flag);
        }
        return bits;
    }

    @SuppressWarnings("EnumOrdinal") // The bits never leave this class.
    private static int bit(Flag flag) {
        return 1 << flag.ordinal();
    }
}
