package dev.understudy.core.internal.target;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What client libraries take after the {@code ?} of a Redis URI. The values are still percent-encoded. */
record UriQuery(
        @Nullable String database,
        @Nullable String user,
        @Nullable String password) {
    private static final Map<String, String> SPELLINGS =
            Map.of("database", "db", "user", "username", "pass", "password");

    static UriQuery parse(String query) {
        Map<String, String> values = new HashMap<>();
        for (String option : query.split("&", -1)) {
            if (option.isEmpty()) {
                continue;
            }
            String[] halves = option.split("=", 2);
            String typed = halves[0].toLowerCase(Locale.ROOT);
            String name = SPELLINGS.getOrDefault(typed, typed);
            if (halves.length < 2 || !name.matches("db|protocol|username|password")) {
                // Beside a password, this may be the rest of it.
                boolean safe = halves.length == 2 && name.matches("[a-z_-]{1,32}") && !values.containsKey("password");
                throw UriSpec.invalid("after ? it takes db=, protocol=, username= and password="
                        + (safe ? ", so leave out " + halves[0] + "=" : ""));
            }
            if (values.put(name, halves[1]) != null) {
                throw UriSpec.invalid(name + "= is given twice");
            }
        }
        // It is the choice of the client that the URI was written for. Each of our commands makes its own.
        if (!values.getOrDefault("protocol", "2").matches("(?i)(resp)?[23]")) {
            throw UriSpec.invalid("protocol= takes 2 or 3");
        }
        return new UriQuery(values.get("db"), values.get("username"), values.get("password"));
    }
}
