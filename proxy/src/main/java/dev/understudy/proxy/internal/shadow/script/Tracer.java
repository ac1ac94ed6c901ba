package dev.understudy.proxy.internal.shadow.script;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes the traced form of scripts and libraries for one shadow.
 *
 * <p>The script becomes the body of a function in which {@code redis} and a few other globals are locals of the same
 * name. All that stands before it is put on its first line, so errors keep their line numbers, and a shebang stays
 * where it is, so flags keep their effect. A traced library is loaded beside the real one, under other names.
 */
public final class Tracer {
    /** Begins the names of traced libraries and of their functions. */
    public static final String PREFIX = "understudy_traced_";

    /** Encloses the trace in the text of an error. */
    static final String MARK = "~understudy~";

    private static final String TRACER = resource("tracer.lua");
    private static final String LIBRARY = resource("library.lua");
    private static final Pattern SHEBANG = Pattern.compile("#![^\n]*\n?");
    private static final Pattern LIBRARY_NAME = Pattern.compile("(?i)(?<=\\s)[\"']?name=[\"']?");
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\n\r|\r|\n");
    private static final List<String> REPLACED =
            List.of("redis", "server", "math", "os", "_G", "load", "loadstring", "getfenv");

    private final List<String> globals;
    private final String definitions;

    /**
     * @param globals as {@link #survey} found them
     * @param catalog the primary's, which names the hazardous commands of its modules
     */
    public Tracer(List<String> globals, CommandCatalog catalog) {
        this.globals = globals;
        Map<Boolean, String> names = Stream.concat(
                        Traits.all().stream().map(Traits::name),
                        catalog.all().stream().map(CommandSpec::name))
                .distinct()
                .filter(name -> name.matches("[\\w.|-]+"))
                .filter(name -> isHazardous(name, catalog) != isHazardous(containerOf(name), catalog))
                .collect(Collectors.partitioningBy(
                        name -> isHazardous(name, catalog), Collectors.joining(" ", " ", " ")));
        definitions = String.format(
                Locale.ROOT,
                "local hazardous, harmless, mark, prefix, maxArgument, maxBytes, hasServer, hasOs"
                        + " = '%s', '%s', '%s', '%s', %d, %d, %s, %s\n",
                names.get(true),
                names.get(false),
                MARK,
                PREFIX,
                Trace.MAX_ARGUMENT_BYTES,
                Trace.MAX_BYTES,
                globals.contains("server") ? "true" : "nil",
                globals.contains("os") ? "true" : "nil");
    }

    /**
     * Which of the globals that tracing replaces the server's scripts have. None, if a trial shows that it cannot run
     * traced scripts. Blocks.
     */
    public static List<String> survey(RespConnection server) throws IOException {
        String lookUp = REPLACED.stream()
                .map(name -> "select(2, pcall(function() return %s and '%s' end)) or ''".formatted(name, name))
                .collect(Collectors.joining(", ", "return {", "}"));
        List<String> globals = Fields.elements(server.call("EVAL", lookUp, "0")).stream()
                .map(Fields::text)
                .filter(REPLACED::contains)
                .toList();
        if (!globals.contains("redis")) {
            return List.of();
        }
        Tracer tracer = new Tracer(globals, CommandCatalog.EMPTY);
        for (String ending : List.of("return 1", "error('on purpose')")) {
            byte[] trial = Ascii.bytes("redis.pcall('ping') " + ending);
            Reply reply = server.call("EVAL", Ascii.text(tracer.script(trial)), "0");
            Trace trace = TracedReply.of(RespEncoder.toBytes(reply, Protocol.RESP2), Protocol.RESP2)
                    .trace();
            if (trace.steps().size() != 1 || trace.has(Trace.Note.CUT)) {
                return List.of();
            }
        }
        return globals;
    }

    public byte[] script(byte[] source) {
        return Ascii.bytes(wrap(Ascii.text(source)) + "return traced(body)");
    }

    public byte[] library(byte[] code) {
        String renamed = LIBRARY_NAME.matcher(Ascii.text(code)).replaceFirst("$0" + PREFIX);
        return Ascii.bytes(wrap(renamed) + LIBRARY);
    }

    /** The number of a script's last line. Any line after it is the tracer's. */
    public static long lastLine(String source) {
        return LINE_BREAK.matcher(source + "\n").results().count();
    }

    private String wrap(String source) {
        Matcher shebang = SHEBANG.matcher(source);
        int start = shebang.lookingAt() ? shebang.end() : 0;
        String names = String.join(", ", globals);
        String values = globals.stream().map(name -> "g." + name).collect(Collectors.joining(", "));
        return source.substring(0, start)
                + "local bind, body = (function() local " + names
                + " return function(g) " + names + " = " + values + " end, function(...) "
                + source.substring(start)
                + "\nend end)() local lastLine = " + lastLine(source) + " "
                + definitions
                + TRACER;
    }

    /** A script cannot block, so waiting is no hazard in it. A container is hazardous unless a subcommand is listed. */
    private static boolean isHazardous(String name, CommandCatalog catalog) {
        Hazard hazard = catalog.hazard(RespConnection.command((name + "|").split("\\|", -1)));
        return hazard != null && hazard != Hazard.MAY_BLOCK_FOR_EVER;
    }

    private static String containerOf(String name) {
        return name.substring(0, Math.max(0, name.indexOf('|')));
    }

    /** Without comments and indentation, since it is sent with each EVAL. */
    private static String resource(String name) {
        return Ascii.text(Resources.read(Tracer.class, name)).replaceAll("(?m)^\\s*(--.*\n)*", "");
    }
}
