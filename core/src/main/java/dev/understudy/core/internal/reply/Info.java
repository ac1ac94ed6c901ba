package dev.understudy.core.internal.reply;

import dev.understudy.resp.Reply;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code name:value} lines of a reply to INFO, in order. */
public record Info(Map<String, String> fields) {
    private static final Pattern DATABASE = Pattern.compile("db([0-9]{1,9}):.*?\\bkeys=([1-9][0-9]{0,17})");

    /** Any reply that is not text, such as an error, has no fields. */
    public static Info of(Reply reply) {
        String text = "";
        if (reply instanceof Reply.Bulk bulk) {
            text = bulk.text();
        } else if (reply instanceof Reply.Verbatim verbatim) {
            text = verbatim.text();
        }
        Map<String, String> fields = new LinkedHashMap<>();
        text.lines().filter(line -> !line.startsWith("#")).forEach(line -> {
            int colon = line.indexOf(':');
            if (colon > 0) {
                fields.put(line.substring(0, colon), line.substring(colon + 1).strip());
            }
        });
        return new Info(Collections.unmodifiableMap(fields));
    }

    /** How many keys each database holds, of those that the keyspace section says hold any. */
    public SortedMap<Integer, Long> keysByDatabase() {
        SortedMap<Integer, Long> counts = new TreeMap<>();
        fields.forEach((name, value) -> {
            Matcher line = DATABASE.matcher(name + ":" + value);
            if (line.lookingAt()) {
                counts.put(Integer.valueOf(line.group(1)), Long.valueOf(line.group(2)));
            }
        });
        return counts;
    }

    /** The field's value, or the empty string. */
    public String get(String name) {
        return fields.getOrDefault(name, "");
    }
}
