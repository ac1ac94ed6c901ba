package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import java.util.Map;

/** The errors about scripts are written in Redis's words. This puts them in those of a dialect. */
final class Wording {
    private static final Map<String, String> BRANDLESS = Map.of(
            "redis.", "server.",
            "BUSY Redis", "BUSY Valkey",
            "Unknown Redis command", "Unknown command",
            "calling Redis command", "calling command",
            "this redis lib call", "this call",
            "Lua redis lib command", "Command");

    private Wording() {}

    /** The text must quote nothing of the user's. */
    static String in(DialectSpec dialect, String text) {
        String worded = text;
        if (dialect.has(Feature.BRANDLESS_SCRIPTING)) {
            for (Map.Entry<String, String> phrase : BRANDLESS.entrySet()) {
                worded = worded.replace(phrase.getKey(), phrase.getValue());
            }
        }
        if (dialect.has(Feature.LUA_AS_MODULE)) {
            worded = worded.replace("This Redis command", "This Valkey command");
        }
        return dialect.has(Feature.RENAMED) ? worded.replace("redis", "redict").replace("Redis", "Redict") : worded;
    }
}
