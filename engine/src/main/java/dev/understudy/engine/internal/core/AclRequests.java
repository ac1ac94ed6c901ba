package dev.understudy.engine.internal.core;

import static dev.understudy.engine.internal.acl.Access.METADATA;
import static dev.understudy.engine.internal.acl.Access.READ;
import static dev.understudy.engine.internal.acl.Access.READ_WRITE;
import static dev.understudy.engine.internal.acl.Access.WRITE;

import dev.understudy.engine.internal.acl.Access;
import dev.understudy.engine.internal.acl.AclRequest;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Works out what a command asks of a user's rules: which keys it reads or writes, and which channels it uses. */
final class AclRequests {
    /** What a command does with its first key, and with the others. */
    private record Use(Access first, Access others) {}

    /** Any other command reads its keys if it is flagged read-only, and else writes them. */
    private static final Map<String, Use> USES = new HashMap<>();

    static {
        use(METADATA, METADATA, "exists hexists hlen hstrlen llen scard sismember strlen touch type watch xlen zcard");
        use(METADATA, METADATA, "memory|usage object|encoding object|freq object|idletime object|refcount");
        use(READ, READ, "xreadgroup");
        use(READ, WRITE, "copy georadius georadiusbymember sort");
        use(WRITE, READ, "bitop geosearchstore sdiffstore sinterstore sunionstore");
        use(WRITE, READ, "zdiffstore zinterstore zrangestore zunionstore");
        use(READ_WRITE, READ, "pfmerge");
        use(READ_WRITE, WRITE, "blmove brpoplpush lmove rename renamenx rpoplpush smove");
        use(READ_WRITE, READ_WRITE, "decr decrby incr incrby incrbyfloat hincrby hincrbyfloat zincrby setbit");
        use(READ_WRITE, READ_WRITE, "getdel getex getset hgetdel hgetex move eval evalsha fcall");
        use(READ_WRITE, READ_WRITE, "blmpop blpop brpop lmpop lpop rpop spop");
        use(READ_WRITE, READ_WRITE, "bzmpop bzpopmax bzpopmin zmpop zpopmax zpopmin");
    }

    private AclRequests() {}

    /** The arguments may be too few for the command, which then names no key and no channel. */
    static AclRequest of(Command command, byte[][] arguments) {
        boolean whole = command.accepts(arguments.length);
        return new AclRequest(
                command.name(),
                arguments.length > 1 ? Ascii.lower(arguments[1]) : "",
                whole && !command.has(Flag.PUBSUB) ? keys(command, arguments) : List.of(),
                whole ? channels(command, arguments) : List.of(),
                command.name().equals("psubscribe"));
    }

    private static List<AclRequest.Key> keys(Command command, byte[][] arguments) {
        Use use = USES.get(command.name());
        if (use == null) {
            Access access = access(command, arguments);
            use = new Use(access, access);
        }
        List<AclRequest.Key> keys = new ArrayList<>();
        for (byte[] key : command.keys().in(arguments)) {
            keys.add(new AclRequest.Key(Ascii.text(key), keys.isEmpty() ? use.first : use.others));
        }
        return keys;
    }

    private static Access access(Command command, byte[][] arguments) {
        return switch (command.name()) {
            case "set" ->
                Stream.of(arguments).skip(3).anyMatch(option -> Ascii.equalsIgnoreCase(option, "GET"))
                        ? READ_WRITE
                        : WRITE;
            case "bitfield" -> onlyGets(arguments) ? READ : READ_WRITE;
            default -> command.has(Flag.READONLY) ? READ : WRITE;
        };
    }

    private static boolean onlyGets(byte[][] bitfield) {
        int next = 2;
        while (next < bitfield.length) {
            switch (Ascii.upper(bitfield[next])) {
                case "GET" -> next += 3;
                case "OVERFLOW" -> next += 2;
                default -> {
                    return false;
                }
            }
        }
        return next == bitfield.length;
    }

    private static List<String> channels(Command command, byte[][] arguments) {
        int end = switch (command.name()) {
            case "publish", "spublish" -> 2;
            case "subscribe", "psubscribe", "ssubscribe" -> arguments.length;
            default -> 1;
        };
        return Arrays.stream(arguments, 1, end).map(Ascii::text).toList();
    }

    private static void use(Access first, Access others, String commands) {
        Stream.of(commands.split(" ")).forEach(name -> USES.put(name, new Use(first, others)));
    }
}
