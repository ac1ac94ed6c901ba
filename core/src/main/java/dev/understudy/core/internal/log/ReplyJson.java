package dev.understudy.core.internal.log;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * A reply as JSON that loses nothing: an object whose one field names the wire type, such as {@code {"bulk":"a\\xff"}}.
 * Strings carry redis-cli's escapes, so they are printable ASCII whatever the bytes.
 */
public final class ReplyJson {
    private ReplyJson() {}

    /** Jackson's own accessor lets a JSON null through. */
    static String string(JsonNode text) {
        if (!text.isString()) {
            throw new IllegalArgumentException("a field has the wrong type");
        }
        return text.stringValue();
    }

    static byte[] unescape(JsonNode text) {
        byte[][] words = CliQuoting.split('"' + string(text) + '"');
        if (words.length != 1) {
            throw new IllegalArgumentException("a string has a quote that is not escaped");
        }
        return words[0];
    }

    static ObjectNode write(Reply reply) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        if (reply instanceof Reply.Bulk bulk) {
            json.put("bulk", CliQuoting.escape(bulk.bytes()));
        } else if (reply instanceof Reply.Int integer) {
            json.put("integer", integer.value());
        } else if (reply instanceof Reply.Status status) {
            json.put("status", escaped(status.text()));
        } else if (reply instanceof Reply.Err error) {
            json.put(error.blob() ? "blob_error" : "error", escaped(error.text()));
        } else if (reply instanceof Reply.Nil nil) {
            json.put("null", nil.name().toLowerCase(Locale.ROOT));
        } else if (reply instanceof Reply.Real real) {
            json.put("double", escaped(real.text()));
        } else if (reply instanceof Reply.Bool bool) {
            json.put("boolean", bool.value());
        } else if (reply instanceof Reply.BigInt big) {
            json.put("big_number", escaped(big.digits()));
        } else if (reply instanceof Reply.Verbatim verbatim) {
            json.putArray("verbatim").add(escaped(verbatim.format())).add(escaped(verbatim.text()));
        } else if (reply instanceof Reply.Attributed attributed) {
            json.putArray("attributed").add(write(attributed.attributes())).add(write(attributed.value()));
        } else if (reply instanceof Reply.Aggregate aggregate) {
            ArrayNode elements = json.putArray(CliPrinter.typeOf(aggregate));
            aggregate.elements().forEach(element -> elements.add(write(element)));
        }
        return json;
    }

    static Reply read(JsonNode json) {
        if (!json.isObject() || json.size() != 1) {
            throw new IllegalArgumentException("a reply must be an object with one field");
        }
        Map.Entry<String, JsonNode> field = json.properties().iterator().next();
        JsonNode value = field.getValue();
        return switch (field.getKey()) {
            case "bulk" -> new Reply.Bulk(unescape(value));
            case "integer" -> new Reply.Int(value.longValue());
            case "status" -> new Reply.Status(text(value));
            case "error" -> new Reply.Err(text(value));
            case "blob_error" -> new Reply.Err(text(value), true);
            case "null" -> nil(string(value));
            case "double" -> new Reply.Real(text(value));
            case "boolean" -> new Reply.Bool(value.booleanValue());
            case "big_number" -> new Reply.BigInt(text(value));
            case "verbatim" -> new Reply.Verbatim(text(value.required(0)), text(value.required(1)));
            case "attributed" ->
                new Reply.Attributed(
                        new Reply.Map(elements(value.required(0).required("map"))), read(value.required(1)));
            case "array" -> new Reply.Array(elements(value));
            case "map" -> new Reply.Map(elements(value));
            case "set" -> new Reply.Set(elements(value));
            case "push" -> new Reply.Push(elements(value));
            default -> throw new IllegalArgumentException("a reply has an unknown type");
        };
    }

    private static Reply nil(String form) {
        return switch (form) {
            case "bulk" -> Reply.Nil.BULK;
            case "array" -> Reply.Nil.ARRAY;
            case "resp3" -> Reply.Nil.RESP3;
            default -> throw new IllegalArgumentException("a null has an unknown form");
        };
    }

    private static List<Reply> elements(JsonNode array) {
        return array.valueStream().map(ReplyJson::read).toList();
    }

    private static String escaped(String text) {
        return CliQuoting.escape(Ascii.bytes(text));
    }

    private static String text(JsonNode escaped) {
        return Ascii.text(unescape(escaped));
    }
}
