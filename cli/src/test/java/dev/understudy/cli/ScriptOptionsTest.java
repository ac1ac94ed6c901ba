package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.resp.internal.Ascii;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class ScriptOptionsTest {
    @TempDir
    Path folder;

    private static ScriptRegistry read(Path folder) {
        return CommandLine.populateCommand(new ScriptOptions(), "--scripts", folder.toString())
                .registry();
    }

    @Test
    void aScriptIsKnownWithAndWithoutItsLastLineBreak() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("deep")).resolve("one.lua"), "return 1\n");
        ScriptRegistry registry = read(folder);

        for (String text : List.of("return 1\n", "return 1")) {
            byte[] sent = Ascii.bytes(text);
            assertThat(registry.learnScript(sent).source()).isEqualTo(sent).isNotSameAs(sent);
        }
    }

    @Test
    void aFolderWithoutScriptsIsRefused() {
        assertThatThrownBy(() -> read(folder)).hasMessageEndingWith("holds no .lua file");
        assertThatThrownBy(() -> read(folder.resolve("none"))).hasMessageEndingWith("is not a folder");
    }
}
