package dev.understudy.proxy.internal.capture;

import static java.util.Objects.requireNonNull;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All that a recording tells, as lines. Clients are numbered as they appear. */
final class Heard implements Traffic {
    final List<String> lines = new ArrayList<>();
    final List<RecordedCommand> commands = new ArrayList<>();
    final Recording recording;
    private final List<Object> clients = new ArrayList<>();

    Heard(Path... files) {
        recording = Recording.of(List.of(files));
        recording.read(this);
    }

    static Heard of(Path folder, byte[] content) throws IOException {
        return new Heard(Files.write(folder.resolve("traffic"), content));
    }

    static byte[] sample(String name) throws IOException {
        try (InputStream in = requireNonNull(Heard.class.getResourceAsStream(name))) {
            return in.readAllBytes();
        }
    }

    List<String> words() {
        return commands.stream().map(each -> CliQuoting.join(each.command())).toList();
    }

    @Override
    public void command(RecordedCommand command) {
        commands.add(command);
        lines.add(nameOf(command.client())
                + (command.database() == RecordedCommand.UNTOLD ? "" : " db" + command.database())
                + (command.protocol() == null ? "" : " " + command.protocol())
                + " " + CliQuoting.join(command.command())
                + command.calls().stream()
                        .map(call -> " > " + CliQuoting.join(call.command()))
                        .collect(Collectors.joining()));
    }

    @Override
    public void script(byte[] source) {
        lines.add("script " + Ascii.text(source));
    }

    @Override
    public void interrupted(Object client) {
        lines.add(nameOf(client) + " interrupted");
    }

    @Override
    public void left(Object client) {
        lines.add(nameOf(client) + " left");
    }

    private String nameOf(@Nullable Object client) {
        if (client != null && !clients.contains(client)) {
            clients.add(client);
        }
        return client == null ? "-" : "c" + (clients.indexOf(client) + 1);
    }
}
