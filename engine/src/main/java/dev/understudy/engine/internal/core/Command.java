package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.resp.Reply;
import org.jspecify.annotations.Nullable;

/** One row of the command table. */
public final class Command {
    /** Runs a command whose arity has been checked. It fails by throwing {@link CommandException}. */
    public interface Handler {
        Reply handle(Call call);
    }

    private interface Variation {
        @Nullable
        Command apply(Command row, DialectSpec dialect);
    }

    private final String name;
    private final int arity;
    private final Keys keys;
    private final Handler handler;
    private final int flags;
    private final Variation variation;

    /**
     * Makes a row.
     *
     * @param name in lower case; a subcommand is {@code client|id}
     * @param arity how many arguments it takes, its name included; -N means at least N
     */
    public Command(String name, int arity, Keys keys, Handler handler, Flag... flags) {
        this(name, arity, keys, handler, bits(flags), (row, dialect) -> row);
    }

    private Command(String name, int arity, Keys keys, Handler handler, int flags, Variation variation) {
        this.name = name;
        this.arity = arity;
        this.keys = keys;
        this.handler = handler;
        this.flags = flags;
        this.variation = variation;
    }

    /** This row, only in the dialects that have a feature. */
    public Command needs(Feature feature) {
        return varied((row, dialect) -> dialect.has(feature) ? row : null);
    }

    /** This row, with another arity in the dialects that have a feature. */
    public Command arityWith(Feature feature, int otherArity) {
        return varied((row, dialect) -> dialect.has(feature) ? row.with(otherArity, row.flags) : row);
    }

    /** This row, with one more flag in the dialects that have a feature. */
    public Command flaggedWith(Feature feature, Flag flag) {
        return varied((row, dialect) -> dialect.has(feature) ? row.plus(flag) : row);
    }

    /** This row, with one more flag in the dialects that lack a feature. */
    public Command flaggedUnless(Feature feature, Flag flag) {
        return varied((row, dialect) -> dialect.has(feature) ? row : row.plus(flag));
    }

    /** This row as a dialect has it, if it does. */
    @Nullable
    Command in(DialectSpec dialect) {
        return variation.apply(this, dialect);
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

    private Command varied(Variation next) {
        return new Command(name, arity, keys, handler, flags, (row, dialect) -> {
            Command soFar = variation.apply(row, dialect);
            return soFar == null ? null : next.apply(soFar, dialect);
        });
    }

    private Command plus(Flag flag) {
        return with(arity, flags | bit(flag));
    }

    private Command with(int otherArity, int otherFlags) {
        return new Command(name, otherArity, keys, handler, otherFlags, variation);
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
