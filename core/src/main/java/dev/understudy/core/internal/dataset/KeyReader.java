package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads the state of keys in a connection's current database, in either protocol, with ordinary read-only commands.
 * Any number of keys takes three round trips: for their types, their sizes and their content, and a fourth for when
 * hash fields expire. That is not atomic, so a key that is written meanwhile may show the expiry of one moment and the
 * content of another.
 */
public final class KeyReader {
    /** What we take an element to weigh where the server does not tell. */
    private static final int ELEMENT_BYTES = 16;

    /** All that is known of a key before its content is read. */
    record Outline(Reply.Bulk key, String type, long ttlMillis, long length, long bytes) {
        KeyState unread(Reason reason) {
            return new KeyState(type, ttlMillis, length, Reply.Nil.BULK, reason);
        }
    }

    private final RespConnection connection;
    private final long maxBytes;
    private final boolean onlyCommonCommands;
    private boolean mayExpireFields;

    /** A key that holds more than about {@code maxBytes} is left unread. */
    public KeyReader(RespConnection connection, long maxBytes) {
        this(connection, maxBytes, false);
    }

    /** With {@code onlyCommonCommands} it asks neither for a key's size in memory nor for when fields expire. */
    KeyReader(RespConnection connection, long maxBytes, boolean onlyCommonCommands) {
        this.onlyCommonCommands = onlyCommonCommands;
        this.mayExpireFields = !onlyCommonCommands;
        this.connection = connection;
        this.maxBytes = maxBytes;
    }

    /** The state that the replies to PTTL and to the {@link KeyType#content} describe. Its length is unknown. */
    public static KeyState stateOf(String type, Reply pttl, Reply content) {
        long ttl = Fields.integer(pttl, -1);
        return ttl == -2
                ? KeyState.MISSING
                : state(new Outline(new Reply.Bulk(new byte[0]), type, ttl, -1, 0), content);
    }

    public List<KeyState> read(List<byte[]> keys) throws IOException {
        return fill(outline(keys));
    }

    List<Outline> outline(List<byte[]> keys) throws IOException {
        for (byte[] key : keys) {
            connection.send(KeyType.command("PTTL _", key));
            connection.send(KeyType.command("TYPE _", key));
        }
        List<Outline> typed = new ArrayList<>(keys.size());
        for (byte[] key : keys) {
            Reply ttl = connection.read();
            Reply type = connection.read();
            // Some servers name the type in a bulk string. That is a fault of TYPE, and none of the key.
            if (!((type instanceof Reply.Status || type instanceof Reply.Bulk) && ttl instanceof Reply.Int millis)) {
                throw new IOException("cannot read a key: TYPE gave " + brief(type) + " and PTTL " + brief(ttl));
            }
            typed.add(new Outline(new Reply.Bulk(key), Fields.text(type), millis.value(), -1, 0));
        }
        return measure(typed);
    }

    List<KeyState> fill(List<Outline> outlines) throws IOException {
        for (Outline outline : outlines) {
            if (outline.bytes() <= maxBytes) {
                KeyType.named(outline.type())
                        .ifPresent(type ->
                                connection.send(type.content(outline.key().bytes())));
            }
        }
        List<KeyState> states = new ArrayList<>(outlines.size());
        for (Outline outline : outlines) {
            if (KeyType.named(outline.type()).isEmpty()) {
                states.add(outline.type().equals("none") ? KeyState.MISSING : outline.unread(Reason.REFUSED));
            } else if (outline.bytes() > maxBytes) {
                states.add(outline.unread(Reason.TOO_LARGE));
            } else {
                states.add(state(outline, connection.read()));
            }
        }
        return mayExpireFields ? withFieldExpiries(outlines, states) : states;
    }

    private List<KeyState> withFieldExpiries(List<Outline> outlines, List<KeyState> states) throws IOException {
        List<List<Reply>> fields = states.stream().map(FieldExpiries::fieldsOf).toList();
        int[] hashes = IntStream.range(0, states.size())
                .filter(i -> !fields.get(i).isEmpty())
                .toArray();
        for (int i : hashes) {
            connection.send(FieldExpiries.command(outlines.get(i).key().bytes(), fields.get(i)));
        }
        for (int i : hashes) {
            Reply reply = connection.read();
            mayExpireFields &= !FieldExpiries.isUnknownCommand(reply);
            states.set(i, FieldExpiries.addTo(states.get(i), fields.get(i), reply));
        }
        return states;
    }

    static String brief(Reply reply) {
        return reply instanceof Reply.Err error
                ? CliQuoting.quote(Ascii.bytes(error.text()))
                : "a reply of type " + CliPrinter.typeOf(reply);
    }

    private List<Outline> measure(List<Outline> typed) throws IOException {
        for (Outline outline : typed) {
            KeyType.named(outline.type()).ifPresent(type -> {
                connection.send(type.length(outline.key().bytes()));
                if (type != KeyType.STRING && !onlyCommonCommands) {
                    connection.send(
                            KeyType.command("MEMORY USAGE _", outline.key().bytes()));
                }
            });
        }
        List<Outline> measured = new ArrayList<>(typed.size());
        for (Outline outline : typed) {
            boolean known = KeyType.named(outline.type()).isPresent();
            long length = known ? Fields.integer(connection.read(), -1) : -1;
            long bytes = known && !outline.type().equals("string")
                    ? Math.max(onlyCommonCommands ? 0 : Fields.integer(connection.read(), 0), length * ELEMENT_BYTES)
                    : Math.max(0, length);
            measured.add(new Outline(outline.key(), outline.type(), outline.ttlMillis(), length, bytes));
        }
        return measured;
    }

    private static KeyState state(Outline outline, Reply content) {
        Reply reply = RespEncoder.as(content, Protocol.RESP2);
        boolean vanished = reply instanceof Reply.Nil
                || (reply instanceof Reply.Array array
                        && array.elements().isEmpty()
                        && (outline.length() != 0 || outline.ttlMillis() >= 0))
                || (reply instanceof Reply.Err error
                        && (error.code().equals("WRONGTYPE") || error.text().contains("no such key")));
        if (vanished) {
            return outline.unread(Reason.RACE);
        } else if (reply instanceof Reply.Err) {
            return outline.unread(Reason.REFUSED);
        }
        Reply canonical = switch (outline.type()) {
            case "hash" -> pairs(Fields.elements(reply));
            case "zset" -> scores(Fields.elements(reply));
            case "stream" -> StreamContent.of(reply);
            // A value that comes as a status is a fault of GET, and none of the key.
            case "string" -> reply instanceof Reply.Status status ? new Reply.Bulk(Ascii.bytes(status.text())) : reply;
            default -> reply;
        };
        return new KeyState(outline.type(), outline.ttlMillis(), outline.length(), canonical, null);
    }

    /** RESP3 nests each member with its score. Versions print the same score in different digits. */
    private static Reply scores(List<Reply> elements) {
        List<Reply> flat = new ArrayList<>();
        elements.forEach(
                element -> flat.addAll(element instanceof Reply.Array pair ? pair.elements() : List.of(element)));
        for (int i = 1; i < flat.size(); i += 2) {
            flat.set(i, new Reply.Real(canonicalScore(Fields.text(flat.get(i)))));
        }
        return pairs(flat);
    }

    private static String canonicalScore(String text) {
        try {
            double score = Double.parseDouble(text);
            return score == (long) score && Math.abs(score) < 1e17
                    ? Long.toString((long) score)
                    : Double.toString(score);
        } catch (NumberFormatException infinite) {
            return text;
        }
    }

    private static Reply pairs(List<Reply> elements) {
        return elements.size() % 2 == 0 ? new Reply.Map(elements) : new Reply.Array(elements);
    }
}
