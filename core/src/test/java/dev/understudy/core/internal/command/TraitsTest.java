package dev.understudy.core.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.NameIndex;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TraitsTest {
    /** The engine stands for the later servers, whose commands it is tested to have. */
    static Stream<String> servers() {
        return Stream.concat(Stream.of("bundled"), Stream.of(Dialect.values()).map(dialect -> "engine:" + dialect));
    }

    @ParameterizedTest
    @MethodSource("servers")
    void everyCommandThatAServerListsHasARow(String server) throws IOException {
        List<CommandSpec> listed = CommandCatalog.of(ask(server, "COMMAND")).all();

        assertThat(listed).hasSizeGreaterThan(250);
        assertThat(listed.stream()
                        .map(CommandSpec::name)
                        .filter(name -> !Traits.named(name).name().equals(name)))
                .as("commands without a row in traits.txt")
                .isEmpty();
    }

    @Test
    void eachRowAgreesWithWhatRedisSaysOfItsCommand() throws IOException {
        Reply docs = ask("bundled", "COMMAND", "DOCS");
        for (CommandSpec spec : CommandCatalog.of(ask("bundled", "COMMAND")).all()) {
            Traits row = Traits.named(spec.name());
            Reply doc = Fields.get(docs, spec.name().replaceFirst("\\|.*", ""));

            assertThat(row.family().name().replace('_', '-'))
                    .as(spec.name())
                    .isEqualToIgnoringCase(Fields.text(Fields.get(doc, "group")));
            assertThat(row.timeout() != null && row.session() != SessionRole.WAIT)
                    .as(spec.name() + " blocks")
                    .isEqualTo(spec.flags().contains("blocking"));
        }
    }

    @Test
    void aSubcommandHasItsContainersTraitsUnlessItSaysOtherwise() {
        NameIndex<Traits> table = TraitsReader.read("""
                [server]
                box     reply=shape route=all not-data unprompted
                  open  reply=exact -unprompted reports
                """);
        Traits open = table.get(Ascii.bytes("BOX")).subcommands().get(Ascii.bytes("Open"));

        assertThat(open.name()).isEqualTo("box|open");
        assertThat(open.reply()).isEqualTo(Rule.EXACT);
        assertThat(open.route()).isEqualTo(Route.ALL);
        assertThat(open.words()).containsExactlyInAnyOrder(Trait.NOT_DATA, Trait.REPORTS);
    }

    @ParameterizedTest
    @CsvSource({
        "HGETEX h EX 5 FIELDS 2 px 7, 5000",
        "HSETEX h FNX PX 5 FIELDS 1 ex 7, 5",
        "HSETEX h FIELDS 1 ex 7,",
        "MSETEX 2 a 1 ex 7 NX PX 5, 5",
        "MSETEX 2 a 1 ex 7,",
        "MSETEX 9223372036854775807 ex 7,"
    })
    void anExpiryIsReadFromTheOptionsAndNotFromTheData(String line, @Nullable Long millis) {
        byte[][] command = CliQuoting.split(line);
        ExpiryArgument.Time asked = ExpiryArgument.askedBy(command, Traits.of(command));
        assertThat(asked == null || asked.absolute() ? asked : (Object) asked.millis())
                .isEqualTo(millis);
    }

    @Test
    void anUnknownSubcommandHasItsContainersRow() {
        assertThat(Traits.of(CliQuoting.split("CONFIG NOVEL")).hazard()).isEqualTo(Hazard.ADMINISTERS);
    }

    @ParameterizedTest
    @CsvSource({
        "get flushs, FLUSHS",
        "get reply=sorted, SORTED",
        "get replies=exact, replies",
        "'get\nget', get has two rows"
    })
    void aSlipInTheTableIsRefusedByName(String table, String named) {
        assertThatThrownBy(() -> TraitsReader.read(table)).hasMessageContaining(named);
    }

    private static Reply ask(String server, String... command) throws IOException {
        try (Target target = TargetSpec.parse(server).start();
                RespConnection connection = target.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            return connection.call(command);
        }
    }
}
