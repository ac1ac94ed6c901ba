package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fixture.Printable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Empties a server in the best way that it allows. The caller has checked that it may. Any thread may tell of commands. */
final class Eraser {
    private static final String PROBE = "understudy:probe";

    /** The ways, best first. */
    enum Way {
        FLUSHALL(""),
        FLUSHDB("cannot be emptied with FLUSHALL, so FLUSHDB is used"),
        SCAN("cannot be flushed, so its keys are listed with SCAN and deleted"),
        KEYS("cannot be flushed, so its keys are listed with KEYS and deleted"),
        NAMES("can neither be flushed nor list its keys, so the keys that each case names are deleted");

        /** A sentence about a server that needs this way. */
        final String limit;

        Way(String limit) {
            this.limit = limit;
        }

        /** The command that the way is named for. */
        byte[][] command(String... arguments) {
            return RespConnection.command(
                    Stream.concat(Stream.of(name()), Stream.of(arguments)).toArray(String[]::new));
        }
    }

    private final ControlConnection control;
    private final int databases;

    private final Set<Reply.Bulk> names = ConcurrentHashMap.newKeySet();
    private volatile CommandCatalog catalog = CommandCatalog.EMPTY;
    private volatile boolean otherDatabases = true;
    private Way way = Way.FLUSHALL;
    private boolean flushesOne;

    Eraser(ControlConnection control, int databases) {
        this.control = control;
        this.databases = databases;
    }

    /** Takes the first way that is seen to remove a key. A FLUSHALL that only says OK would fail nearly every case. */
    Way learn() throws IOException {
        String refusal = "";
        for (Way each : Way.values()) {
            way = each;
            otherDatabases = true;
            control.call(Commands.select(0));
            if (control.call("SET", PROBE, "1") instanceof Reply.Err error
                    && error.code().equals("READONLY")) {
                throw new CannotRunException("cannot write to the server: " + Printable.of(error.text()));
            }
            sees(RespConnection.command("DEL", PROBE));
            try {
                erase();
            } catch (StalledException refused) {
                refusal = String.valueOf(refused.getMessage());
                continue;
            }
            control.call(Commands.select(0));
            if (!Fields.text(control.call("GET", PROBE)).equals("1")
                    || control.call("DEL", PROBE).equals(Reply.integer(0))) {
                flushesOne = way == Way.FLUSHALL && !(control.call(Way.FLUSHDB.command()) instanceof Reply.Err);
                return way;
            }
        }
        throw new CannotRunException("cannot empty the server between cases, with FLUSHALL, FLUSHDB or DEL"
                + (refusal.isEmpty() ? "" : ": " + Printable.of(refusal)));
    }

    /** With the reference's catalog only keys are deleted by name, and without it every argument is. */
    void findKeysWith(CommandCatalog known) {
        catalog = known;
    }

    /** Takes note of a command that is sent to the server. */
    void sees(byte[][] command) {
        if (way != Way.FLUSHALL && Traits.of(command).usesOtherDatabase(command)) {
            otherDatabases = true;
        }
        if (way == Way.NAMES) {
            keysOf(command).forEach(key -> names.add(new Reply.Bulk(key)));
        }
    }

    /** Commands that remove what these leave, for a pipeline that cannot wait for {@link #erase}. */
    List<byte[][]> cleanUpAfter(List<byte[][]> commands) {
        boolean usesOthers = databases > 1
                && commands.stream().anyMatch(command -> Traits.of(command).usesOtherDatabase(command));
        // FLUSHALL is kept for need, since Redis may save a snapshot for it.
        if (way == Way.FLUSHALL && usesOthers) {
            return List.of(Commands.select(0), Way.FLUSHALL.command());
        }
        List<byte[][]> inEach = way == Way.FLUSHDB || (way == Way.FLUSHALL && flushesOne)
                ? List.<byte[][]>of(Way.FLUSHDB.command())
                : commands.stream()
                        .flatMap(command -> keysOf(command).stream())
                        .map(Reply.Bulk::new)
                        .distinct()
                        .map(Eraser::delete)
                        .toList();
        if (!usesOthers) {
            return inEach;
        }
        List<byte[][]> inAll = new ArrayList<>();
        for (int database = 0; database < databases; database++) {
            inAll.add(Commands.select(database));
            inAll.addAll(inEach);
        }
        inAll.add(Commands.select(0));
        return inAll;
    }

    /** Whether a plain write works. A case can leave a server that answers PING and fails every write. */
    boolean canWrite() throws IOException {
        sees(RespConnection.command("DEL", PROBE));
        if (way != Way.FLUSHALL) {
            control.call(Commands.select(0));
        }
        return !(control.call("SET", PROBE, "1") instanceof Reply.Err);
    }

    /** @throws StalledException if the server refuses */
    void erase() throws IOException {
        boolean inEach = way != Way.FLUSHALL && databases > 1;
        for (int database = 0; database < (inEach && otherDatabases ? databases : 1); database++) {
            if (inEach) {
                require(Commands.select(database));
            }
            switch (way) {
                case FLUSHALL, FLUSHDB -> require(way.command());
                case SCAN -> deleteScanned();
                case KEYS -> deleteAll(Fields.elements(require(way.command("*"))));
                case NAMES -> deleteNamed();
            }
        }
        names.clear();
        otherDatabases = false;
    }

    /** A cursor that is an index into the keys skips some if others are deleted on the way. */
    private void deleteScanned() throws IOException {
        Set<Reply> keys = new HashSet<>();
        Set<String> cursors = new HashSet<>();
        for (String cursor = "0"; cursors.add(cursor); ) {
            Reply page = require(way.command(cursor, "COUNT", "1000"));
            keys.addAll(Fields.elements(Fields.get(page, 1)));
            cursor = Fields.text(Fields.get(page, 0));
        }
        deleteAll(keys);
    }

    /** A name may be one that no key can have, so an error counts only if the server is busy. */
    private void deleteNamed() throws IOException {
        for (Reply key : List.copyOf(names)) {
            Reply reply = control.call(delete(key));
            if (ControlConnection.isBusy(reply)) {
                throw new StalledException("DEL gave " + Fields.text(reply));
            }
        }
    }

    /** One key to a command, since behind a proxy they may lie on different servers. */
    private void deleteAll(Collection<Reply> keys) throws IOException {
        for (Reply key : keys) {
            require(delete(key));
        }
    }

    private Reply require(byte[][] command) throws IOException {
        Reply reply = control.call(command);
        if (reply instanceof Reply.Err error) {
            throw new StalledException(Ascii.text(command[0]) + " gave " + error.text());
        }
        return reply;
    }

    private List<byte[]> keysOf(byte[][] command) {
        return catalog.find(command) == null ? Stream.of(command).skip(1).toList() : catalog.keys(command);
    }

    private static byte[][] delete(Reply key) {
        return KeyType.command("DEL _", Ascii.bytes(Fields.text(key)));
    }
}
