package dev.understudy.core.internal.command;

import java.util.HashMap;
import java.util.Map;

/** Where a command goes that names no key. */
public enum Route {
    /** To the client's home node. */
    HOME,
    /** Home, and it has no bearing on any other command. */
    IDLE,
    /** It sets who the client is, on every connection that it has or will have. */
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
    /** It is about a cluster, and clients are to see none. */
    HIDDEN,
    /** It would see or change one node only. */
    REFUSED;

    private static final Map<String, Route> BY_NAME = new HashMap<>();

    static {
        IDLE.takes("ping, echo, time");
        LOGIN.takes("auth, hello, reset");
        SUBSCRIPTION.takes("subscribe, psubscribe, ssubscribe, unsubscribe, punsubscribe, sunsubscribe");
        ALL.takes("flushall, flushdb, script load, script flush, function load, function delete, function flush");
        ALL.takes("function restore, config set, config resetstat, config rewrite, acl setuser, acl deluser");
        ALL.takes("acl load, acl save, client pause, client unpause, save, bgsave, bgrewriteaof, slowlog reset");
        ALL.takes("memory purge, debug set-active-expire, debug reload");
        ANY.takes("script kill, function kill");
        SUM.takes("dbsize, pubsub shardnumsub");
        LEAST.takes("wait, waitaof, lastsave");
        GREATEST.takes("script exists");
        UNION.takes("keys, pubsub shardchannels");
        RANDOM.takes("randomkey");
        INFO.takes("info");
        SCAN.takes("scan");
        HIDDEN.takes("cluster, asking, readonly, readwrite");
        REFUSED.takes("monitor, sync, psync, replconf, shutdown, script debug, module load, module loadex");
        REFUSED.takes("module unload, client reply, client tracking, client unblock, client no-touch");
    }

    public static Route of(byte[][] command) {
        return BY_NAME.getOrDefault(nameOf(command), HOME);
    }

    /** In lower case, with its subcommand if that decides the route. */
    public static String nameOf(byte[][] command) {
        String both = Arguments.word(command, 0) + " " + Arguments.word(command, 1);
        return BY_NAME.containsKey(both) ? both : Arguments.word(command, 0);
    }

    private void takes(String names) {
        for (String name : names.split(", ", -1)) {
            BY_NAME.put(name, this);
        }
    }
}
