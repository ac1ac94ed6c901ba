package dev.understudy.spec.internal.generated.size;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A case as it ran on the reference at its written size, with what each command left in its keys. */
record Rehearsal(List<Turn> turns) {

    /**
     * One command.
     *
     * @param tests whether it is a step of the case that got as far as its keys' data
     * @param after those of its keys that then existed
     */
    @SuppressWarnings("ArrayRecordComponent") // Turns are never compared.
    record Turn(byte[][] command, boolean tests, List<String> keys, Map<String, Content> after) {}

    static Map<PlainCase, Rehearsal> of(List<PlainCase> cases, Trial trial) {
        IdentityHashMap<PlainCase, Rehearsal> rehearsals = new IdentityHashMap<>();
        try (RespConnection reference = trial.reference().endpoint().connect(Protocol.RESP2, trial.timeout())) {
            for (PlainCase each : cases) {
                rehearsals.put(each, of(each, reference, trial));
            }
        } catch (IOException e) {
            throw new CannotRunException("lost the reference: " + e.getMessage(), e);
        }
        return rehearsals;
    }

    /** Every content that the key had, in order. */
    Stream<Content> history(String key) {
        return turns.stream().flatMap(turn -> Stream.ofNullable(turn.after().get(key)));
    }

    List<String> keys() {
        return turns.stream().flatMap(turn -> turn.keys().stream()).distinct().toList();
    }

    /** Reading each key as every type spares a round trip for each command. */
    private static Rehearsal of(PlainCase plain, RespConnection reference, Trial trial) throws IOException {
        CommandCatalog catalog = trial.catalog();
        List<byte[][]> commands = plain.commands();
        for (byte[][] command : commands) {
            reference.send(command);
            for (String key : keysOf(command, catalog)) {
                reference.send(KeyType.command("TYPE _", Ascii.bytes(key)));
                Stream.of(KeyType.values()).forEach(type -> reference.send(Content.read(type, key)));
            }
        }
        List<byte[][]> cleanUp = trial.cleanUpAfter(trial.reference(), commands);
        cleanUp.forEach(reference::send);
        List<Turn> turns = new ArrayList<>();
        for (byte[][] command : commands) {
            boolean refused = reference.read() instanceof Reply.Err error
                    && (error.code().equals("WRONGTYPE") || error.text().startsWith("ERR wrong number"));
            List<String> keys = keysOf(command, catalog);
            Map<String, Content> after = new HashMap<>();
            for (String key : keys) {
                readContent(reference).ifPresent(content -> after.put(key, content));
            }
            turns.add(
                    new Turn(command, !refused && turns.size() >= plain.setup().size(), keys, after));
        }
        for (int i = 0; i < cleanUp.size(); i++) {
            reference.read();
        }
        return new Rehearsal(turns);
    }

    private static Optional<Content> readContent(RespConnection reference) throws IOException {
        Optional<KeyType> actual = KeyType.named(Fields.text(reference.read()));
        Optional<Content> content = Optional.empty();
        for (KeyType type : KeyType.values()) {
            Reply reply = reference.read();
            if (actual.equals(Optional.of(type))) {
                content = Optional.of(Content.of(type, reply));
            }
        }
        return content;
    }

    private static List<String> keysOf(byte[][] command, CommandCatalog catalog) {
        return catalog.keys(command).stream().map(Ascii::text).distinct().toList();
    }
}
