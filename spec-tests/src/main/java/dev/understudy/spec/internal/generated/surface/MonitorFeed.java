package dev.understudy.spec.internal.generated.surface;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.generated.probe.Visit;
import dev.understudy.spec.internal.generated.table.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Observes what MONITOR tells of one client's commands. The server may have other clients, whose lines are left out. */
final class MonitorFeed {
    private static final String START = "understudy-start";
    private static final String END = "understudy-end";
    private static final int MAX_LINES = 100_000;

    /** The time, the database, the client, and the command's name and arguments. */
    private static final Pattern LINE = Pattern.compile("(?s)\\d+\\.\\d+ \\[(\\d+) (\\S+)] (\"[^\"]*\")(.*)");

    private MonitorFeed() {}

    static void observe(Visit visit, List<Line> lines) throws IOException {
        RespConnection client = visit.connect();
        RespConnection monitor = visit.connect();
        // A server with one database may have no SELECT, and is in this database anyway.
        visit.call(client, RespConnection.command("SELECT", "0"));
        visit.require(monitor, "MONITOR");
        visit.require(client, "ECHO " + START);
        for (Line line : lines) {
            if (line.label().equals("pipelined")) {
                line.commands().forEach(command -> visit.send(client, command));
                for (int i = 0; i < line.texts().size(); i++) {
                    client.read();
                }
            } else {
                for (byte[][] command : line.commands()) {
                    visit.judge(client, command, Reply.Err.class::isInstance);
                }
            }
        }
        visit.require(client, "ECHO " + END);
        visit.observe(RespConnection.command("MONITOR"), "the lines, without time and address", read(monitor));
    }

    private static Reply read(RespConnection monitor) throws IOException {
        List<Reply> own = new ArrayList<>();
        String address = "";
        boolean ours = false;
        for (int count = 0; count < MAX_LINES; count++) {
            Reply reply = monitor.read();
            Matcher line = LINE.matcher(Fields.text(reply));
            if (!(reply instanceof Reply.Status) || !line.matches()) {
                return reply;
            }
            address = line.group(4).contains(START) ? line.group(2) : address;
            boolean byScript = line.group(2).equals("lua");
            ours = byScript ? ours : line.group(2).equals(address);
            if (line.group(4).contains(END)) {
                return new Reply.Array(own);
            } else if (ours && !line.group(4).contains(START)) {
                String source = "[" + line.group(1) + (byScript ? " lua] " : "] ");
                own.add(new Reply.Status(source + line.group(3).toUpperCase(Locale.ROOT) + line.group(4)));
            }
        }
        throw new IOException("MONITOR does not tell of the last command");
    }
}
