package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import org.jspecify.annotations.Nullable;

/** Completes a command's name, then its subcommand, its options, or a word that an earlier command had, such as a key. */
final class Completion implements Completer {
    private final CommandCatalog catalog;
    private final Endpoint reference;
    private final Map<String, List<String>> optionsByCommand = new HashMap<>();

    Completion(CommandCatalog catalog, Endpoint reference) {
        this.catalog = catalog;
        this.reference = reference;
    }

    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        List<String> before = line.words().subList(0, line.wordIndex());
        Stream<String> words = before.isEmpty()
                ? Stream.concat(catalog.namesAfter("").stream(), RecordSession.DIRECTIVES.stream())
                : Stream.concat(keywordsAfter(before), earlierArguments(reader));
        words.distinct().map(Candidate::new).forEach(candidates::add);
    }

    private Stream<String> keywordsAfter(List<String> words) {
        CommandSpec command = catalog.find(RespConnection.command(words.toArray(String[]::new)));
        return command == null
                ? Stream.empty()
                : Stream.concat(
                        words.size() == 1 ? catalog.namesAfter(command.name() + "|").stream() : Stream.empty(),
                        optionsByCommand.computeIfAbsent(command.name(), this::askForOptions).stream());
    }

    private List<String> askForOptions(String command) {
        try (RespConnection connection = reference.connect(Protocol.RESP2, Player.DEFAULT_TIMEOUT)) {
            return tokens(Fields.get(connection.call("COMMAND", "DOCS", command), command))
                    .toList();
        } catch (IOException e) {
            // The next command that is typed finds the server gone, and says so.
            return List.of();
        }
    }

    private static Stream<String> tokens(@Nullable Reply described) {
        return Stream.concat(
                Stream.of(Fields.text(Fields.get(described, "token")))
                        .filter(token -> token.matches("[A-Za-z][\\w-]*")),
                Fields.elements(Fields.get(described, "arguments")).stream().flatMap(Completion::tokens));
    }

    private static Stream<String> earlierArguments(LineReader reader) {
        return StreamSupport.stream(reader.getHistory().spliterator(), false)
                .flatMap(entry -> Stream.of(entry.line().split("\\s+")).skip(1))
                .filter(word -> word.matches("[A-Za-z][^\"']*"));
    }
}
