package dev.understudy.spec.internal.generated.surface;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.generated.probe.Visit;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The ways in which each command of {@code commands.txt} is sent. */
enum Context {
    PLAIN("plainly and in lower case", true, "") {
        @Override
        void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException {
            visit.judge(client, command, gist::of);
            byte[][] lower = Stream.of(command)
                    .map(word -> Ascii.text(word).matches("[A-Z_-]+") ? Ascii.bytes(Ascii.lower(word)) : word)
                    .toArray(byte[][]::new);
            visit.judge(client, lower, gist::of);
        }
    },
    TRANSACTION("in a transaction", false, "multi") {
        @Override
        void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException {
            visit.require(client, Commands.MULTI);
            visit.judge(client, command, Gist.FORM::of);
            // A reply too many or too few from the command would shift this one.
            visit.call(client, RespConnection.command("ECHO", "next"));
            Reply reply = visit.call(client, Commands.EXEC);
            List<Reply> replies = Fields.elements(reply);
            boolean whole = replies.size() == 2 && replies.get(1).equals(Reply.bulk("next"));
            Reply own = whole ? replies.get(0) : reply;
            visit.observe(command, "in the reply to EXEC", own, List.of(whole, (whole ? gist : Gist.FORM).of(own)));
        }
    },
    SCRIPT("from a script", false, "eval") {
        @Override
        void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException {
            byte[][] eval = joined(RespConnection.command("EVAL", "return redis.pcall(unpack(ARGV))", "0"), command);
            visit.judge(client, eval, reply -> (reply instanceof Reply.Err ? Gist.TYPE : gist).of(reply));
        }
    },
    SUBSCRIBED("while subscribed", true, "subscribe") {
        @Override
        void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException {
            visit.require(client, "SUBSCRIBE quiet");
            visit.judge(client, command, gist::of);
            visit.require(client, "UNSUBSCRIBE quiet");
        }
    },
    MALFORMED("with a word too few, too many or empty", false, "") {
        @Override
        void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException {
            // Without its subcommand it is another command, whose reply may vary in other ways.
            int name = Traits.of(command).name().contains("|") ? 2 : 1;
            for (int length = name; length < command.length; length++) {
                visit.judge(client, Arrays.copyOf(command, length), Gist.TYPE::of);
            }
            visit.judge(client, joined(command, RespConnection.command("extra")), Gist.TYPE::of);
            for (int place = 1; place < command.length; place++) {
                byte[][] emptied = command.clone();
                emptied[place] = new byte[0];
                visit.judge(client, emptied, Gist.TYPE::of);
            }
        }
    };

    /** Follows the command in a case's name. */
    final String words;

    final boolean inEachProtocol;

    /** The command that brings it about, or the empty string. */
    final String command;

    Context(String words, boolean inEachProtocol, String command) {
        this.words = words;
        this.inEachProtocol = inEachProtocol;
        this.command = command;
    }

    abstract void run(Visit visit, RespConnection client, byte[][] command, Gist gist) throws IOException;

    private static byte[][] joined(byte[][] first, byte[][] second) {
        return Stream.concat(Stream.of(first), Stream.of(second)).toArray(byte[][]::new);
    }
}
