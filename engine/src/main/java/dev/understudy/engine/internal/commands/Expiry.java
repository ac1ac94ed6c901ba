package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;

/** The four ways to give a deadline. */
public enum Expiry {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

    private final long millisPerUnit;
    private final boolean relative;

    Expiry(long millisPerUnit, boolean relative) {
        this.millisPerUnit = millisPerUnit;
        this.relative = relative;
    }

    /** The deadline that the argument gives, in milliseconds of the epoch. It may be in the past. */
    public long deadline(Call call, int index) {
        try {
            return Math.addExact(Math.multiplyExact(call.integer(index), millisPerUnit), relative ? call.now() : 0);
        } catch (ArithmeticException e) {
            throw invalid(call);
        }
    }

    /** The same, for commands that take no time of zero or less. */
    public long positiveDeadline(Call call, int index) {
        if (call.integer(index) <= 0) {
            throw invalid(call);
        }
        return deadline(call, index);
    }

    /** A deadline as this form gives it: what is left of it, or the moment, to the nearest unit. */
    public long show(long deadline, long now) {
        return Long.divideUnsigned(
                Math.max(0, relative ? deadline - now : deadline) + millisPerUnit / 2, millisPerUnit);
    }

    /** The same, rounded up. */
    public long showRoundedUp(long deadline, long now) {
        return ((relative ? deadline - now : deadline) + millisPerUnit - 1) / millisPerUnit;
    }

    /** Gives a key its deadline, or deletes it if that has come. */
    public static void apply(Call call, Entry entry, long deadline) {
        if (deadline <= call.now()) {
            deleteAtOnce(call, entry.key());
        } else {
            call.db().setDeadline(entry, deadline);
            call.db().changed(entry.key(), EventClass.GENERIC, "expire");
        }
    }

    /** Deletes a key that has been given a deadline which has come. */
    public static void deleteAtOnce(Call call, byte[] key) {
        Entry entry = call.db().peek(key);
        if (entry != null && call.has(Feature.PAST_DEADLINE_EXPIRES)) {
            call.db().expire(entry);
        } else {
            call.db().delete(key);
        }
    }

    /** Removes a key's deadline, and returns whether it had one. */
    public static boolean persist(Call call, Entry entry) {
        if (entry.deadline() == Entry.PERSISTENT) {
            return false;
        }
        call.db().setDeadline(entry, Entry.PERSISTENT);
        call.db().changed(entry.key(), EventClass.GENERIC, "persist");
        return true;
    }

    public static CommandException invalid(Call call) {
        return new CommandException(
                "ERR invalid expire time in '" + call.command().name() + "' command");
    }
}
