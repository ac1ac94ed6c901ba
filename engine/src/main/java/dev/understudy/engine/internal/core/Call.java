package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.data.LongDouble;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** One run of a command: its arguments, read as Redis reads them, and what it runs against. Index 0 is the name. */
public final class Call {
    /** What a handler returns when it has blocked the client, or sends nothing. Compared by identity. */
    public static final Reply NO_REPLY = new Reply.Status("");

    private static final String NOT_AN_INTEGER = "ERR value is not an integer or out of range";
    private static final String NOT_A_FLOAT = "ERR value is not a valid float";

    private final Server server;
    private final Client client;
    private final Command command;
    private final byte[][] arguments;
    private final boolean nested;

    Call(Server server, Client client, Command command, byte[][] arguments, boolean nested) {
        this.server = server;
        this.client = client;
        this.command = command;
        this.arguments = arguments;
        this.nested = nested;
    }

    public Server server() {
        return server;
    }

    public Client client() {
        return client;
    }

    public Command command() {
        return command;
    }

    public Database db() {
        return client.database();
    }

    public Config config() {
        return server.config();
    }

    public boolean has(Feature feature) {
        return server.config().has(feature);
    }

    /** For the few replies whose shape, and not only whose types, differ in RESP3. */
    public boolean isResp3() {
        return client.protocol() == Protocol.RESP3;
    }

    public long now() {
        return server.keyspace().now();
    }

    /** Inside EXEC or a script a command must not block, and answers at once. */
    public boolean canBlock() {
        return !nested;
    }

    /** How many arguments there are, with the name. */
    public int count() {
        return arguments.length;
    }

    /** The argument itself. Nobody changes it, so it can be stored or put in a reply as it is. */
    public byte[] arg(int index) {
        return arguments[index];
    }

    public List<byte[]> args(int from, int to) {
        return Arrays.asList(arguments).subList(from, to);
    }

    public List<byte[]> argsFrom(int from) {
        return args(from, arguments.length);
    }

    byte[][] arguments() {
        return arguments;
    }

    List<byte[]> keys() {
        return command.keys().in(arguments);
    }

    /** The argument as Redis's C code sees it in options and error texts: up to its first NUL. */
    public String text(int index) {
        return text(arguments[index]);
    }

    /** The argument in upper case, to switch on. */
    public String keyword(int index) {
        return Ascii.upper(Bytes.upToNul(arguments[index]));
    }

    public boolean is(int index, String upperCaseKeyword) {
        return keyword(index).equals(upperCaseKeyword);
    }

    /** The constant that the argument names, if any. */
    public <E extends Enum<E>> Optional<E> constant(int index, Class<E> type) {
        return Stream.of(type.getEnumConstants())
                .filter(each -> is(index, each.name()))
                .findFirst();
    }

    /** The constant that the argument names. Any other word is a syntax error. */
    public <E extends Enum<E>> E oneOf(int index, Class<E> type) {
        return constant(index, type).orElseThrow(CommandException::syntax);
    }

    /** Whether the argument is the first of two words. Any third is a syntax error. */
    public boolean either(int index, String yes, String no) {
        requireSyntax(is(index, yes) || is(index, no));
        return is(index, yes);
    }

    /** Whether all that follows from this index on is {@code [ASYNC | SYNC]}. */
    public boolean endsInFlushMode(int index) {
        return count() == index || (count() == index + 1 && (is(index, "ASYNC") || is(index, "SYNC")));
    }

    /** The index of the value that an option takes. An option that comes last is a syntax error. */
    public int valueAfter(int option) {
        requireSyntax(option + 1 < arguments.length);
        return option + 1;
    }

    public long integer(int index) {
        return integer(index, NOT_AN_INTEGER);
    }

    public long integer(int index, String error) {
        return integer(arguments[index], error);
    }

    public long integerBetween(int index, long min, long max) {
        long value = integer(index);
        if (value < min || value > max) {
            throw new CommandException("ERR value is out of range, value must between " + min + " and " + max);
        }
        return value;
    }

    /** The same error serves for text that is no integer and for one out of range. */
    public long integerBetween(int index, long min, long max, String error) {
        return inRange(integer(index, error), min, max, error);
    }

    /** The error is only for an integer out of range. */
    public long integerInRange(int index, long min, long max, String outOfRange) {
        return inRange(integer(index), min, max, outOfRange);
    }

    public int int32(int index) {
        return (int) integerBetween(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    public long nonNegative(int index) {
        return integerBetween(index, 0, Long.MAX_VALUE, "ERR value is out of range, must be positive");
    }

    public double real(int index) {
        return real(index, NOT_A_FLOAT);
    }

    public double real(int index, String error) {
        double value = Doubles.parse(arguments[index]);
        if (Double.isNaN(value) || (has(Feature.DECIMAL_SCORES) && !Doubles.isPlain(arguments[index], 0))) {
            throw new CommandException(error);
        }
        return value;
    }

    public void requireSyntax(boolean wellFormed) {
        if (!wellFormed) {
            throw CommandException.syntax();
        }
    }

    /** For what a row's arity cannot say, such as an upper limit. */
    public void requireArity(boolean fits) {
        if (!fits) {
            throw arityError();
        }
    }

    /** Refuses a subcommand with more than this many arguments, its two names included. */
    public void limitSubcommand(int maxCount) {
        if (arguments.length > maxCount) {
            throw subcommandSyntaxError();
        }
    }

    public CommandException arityError() {
        return CommandException.arity(command.name());
    }

    /** The error for a subcommand whose arguments fit none of its forms. */
    public CommandException subcommandSyntaxError() {
        String subcommand = text(1);
        return new CommandException("ERR unknown subcommand or wrong number of arguments for '"
                + subcommand.substring(0, Math.min(subcommand.length(), 128)) + "'. Try " + keyword(0) + " HELP.");
    }

    /** Reads a stored value as an integer. */
    public static long integer(byte[] text) {
        return integer(text, NOT_AN_INTEGER);
    }

    public static long integer(byte[] text, String error) {
        OptionalLong value = Integers.parse(text);
        if (value.isEmpty()) {
            throw new CommandException(error);
        }
        return value.getAsLong();
    }

    public static LongDouble longDouble(byte[] text) {
        return longDouble(text, NOT_A_FLOAT);
    }

    public static LongDouble longDouble(byte[] text, String error) {
        LongDouble value = LongDouble.parse(text);
        if (value == null) {
            throw new CommandException(error);
        }
        return value;
    }

    private static long inRange(long value, long min, long max, String error) {
        if (value < min || value > max) {
            throw new CommandException(error);
        }
        return value;
    }

    static String text(byte[] argument) {
        return Ascii.text(Bytes.upToNul(argument));
    }
}
