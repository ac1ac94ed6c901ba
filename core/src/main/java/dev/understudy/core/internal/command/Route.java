package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.util.Objects;

/** Where a command goes that names no key. */
public enum Route {
    /** To the client's home node. */
    HOME,
    /** Home, and it has no bearing on any other command. */
    IDLE,
    /** It sets who the client is or its database, on every connection that it has or will have. */
    LOGIN,
    SUBSCRIPTION,
    /** To every master, which must all succeed. */
    ALL,
    /** To every master, of which one must succeed. */
    ANY,
    SUM,
    LEAST,
    GREATEST,
    UNION,
    RANDOM,
    INFO,
    SCAN,
    /** It is about a cluster, whose nodes clients are not to see. */
    HIDDEN,
    /** It would see or change one node only. */
    REFUSED;

    public static Route of(byte[][] command) {
        return Objects.requireNonNullElse(Traits.of(command).route(), HOME);
    }

    /** In capitals, with its subcommand if that decides the route. */
    public static String nameOf(byte[][] command) {
        boolean byContainer = of(new byte[][] {command[0]}) == of(command);
        return Ascii.upper(command[0]) + (byContainer ? "" : " " + Ascii.upper(command[1]));
    }
}
