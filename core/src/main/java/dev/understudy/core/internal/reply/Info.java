package dev.understudy.core.internal.reply;

import dev.understudy.resp.Reply;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** The {@code name:value} lines of a reply to INFO, in order. */
public record Info(Map<String, String> fields) {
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

    /** The field's value, or the empty string. */
    public String get(String name) {
        return fields.getOrDefault(name, "");
    }
}
