package dev.understudy.core.internal.log;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.CliQuoting;
import java.time.Instant;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** A record of the mismatch log. A field may be added within a version; any other change needs a new one. */
public final class FindingJson {
    static final int VERSION = 1;

    /** How every line of the log starts, whatever its version. */
    public static final String LINE_START = "{\"version\":";

    private FindingJson() {}

    /** Whether the text starts as a record does, as far as it goes. */
    public static boolean mayStartRecord(String text) {
        return text.startsWith(LINE_START) || LINE_START.startsWith(text);
    }

    public static ObjectNode write(Finding finding) {
        Mismatch mismatch = finding.mismatch();
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("version", VERSION)
                .put("id", finding.id())
                .put("time", finding.time().toString())
                .put("name", mismatch.name())
                .put("kind", mismatch.kind())
                .put("detail", mismatch.detail())
                .put("database", mismatch.database())
                .put("protocol", mismatch.protocol().version())
                .put("command", CliQuoting.join(mismatch.command()));
        ArrayNode keys = json.putArray("keys");
        mismatch.keys().forEach(key -> keys.add(CliQuoting.escape(key)));
        String keyPattern = KeyPattern.of(mismatch);
        if (!keyPattern.isEmpty()) {
            json.put("key_pattern", keyPattern);
        }
        json.set("primary", ReplyJson.write(mismatch.primary()));
        json.set("shadow", ReplyJson.write(mismatch.shadow()));
        addLines(json.putArray("queued"), mismatch.queued());
        addLines(json.putArray("history"), mismatch.history());
        addLines(json.putArray("state"), mismatch.state());
        return json.put("truncated", finding.truncated()).put("redacted", finding.redacted());
    }

    static Finding read(JsonNode json) {
        Mismatch mismatch = new Mismatch(
                Mismatch.label(field(json, "name").stringValue()),
                command(field(json, "command")),
                commands(json.path("queued")),
                field(json, "database").intValue(),
                field(json, "protocol").intValue() == 3 ? Protocol.RESP3 : Protocol.RESP2,
                json.path("keys").valueStream().map(ReplyJson::unescape).toList(),
                field(json, "kind").stringValue().replaceAll("[^ -~]", "?"),
                json.path("detail").asString(""),
                ReplyJson.read(field(json, "primary")),
                ReplyJson.read(field(json, "shadow")),
                commands(json.path("history")),
                commands(json.path("state")));
        return new Finding(
                field(json, "id").longValue(),
                Instant.parse(field(json, "time").stringValue()),
                mismatch,
                json.path("truncated").asBoolean(false),
                json.path("redacted").asBoolean(false));
    }

    private static JsonNode field(JsonNode json, String name) {
        if (!json.hasNonNull(name)) {
            throw new IllegalArgumentException("it has no \"" + name + "\"");
        }
        return json.get(name);
    }

    private static void addLines(ArrayNode lines, List<byte[][]> commands) {
        commands.forEach(command -> lines.add(CliQuoting.join(command)));
    }

    private static List<byte[][]> commands(JsonNode lines) {
        return lines.valueStream().map(FindingJson::command).toList();
    }

    private static byte[][] command(JsonNode line) {
        byte[][] command = CliQuoting.split(ReplyJson.string(line));
        if (command.length == 0) {
            throw new IllegalArgumentException("a command is empty");
        }
        return command;
    }
}
