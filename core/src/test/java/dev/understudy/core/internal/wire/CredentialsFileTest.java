package dev.understudy.core.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.wire.Endpoint.Credentials;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialsFileTest {
    @TempDir
    Path folder;

    @Test
    void isReadAtEachLoginAndKeepsTheLastWhileItIsBeingReplaced() throws IOException {
        Path file = Files.writeString(folder.resolve("login"), "\uFEFF one two \r\n");
        Endpoint endpoint = Endpoint.loopback(1).withLogin(new CredentialsFile(file, "app"));
        assertThat(endpoint.credentials()).isEqualTo(new Credentials("app", " one two "));

        Files.writeString(file, "next\nthree");
        assertThat(endpoint.inDatabase(1).credentials()).isEqualTo(new Credentials("next", "three"));

        Files.delete(file);
        assertThat(endpoint.credentials()).isEqualTo(new Credentials("next", "three"));
        assertThat(endpoint.refusal("AUTH", new Reply.Err("WRONGPASS no")))
                .isInstanceOf(LoginException.class)
                .hasMessageEndingWith("WRONGPASS no (" + file + ": no such file)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n", "s3cret\ns3cret\ns3cret"})
    void namesAFileOfAnotherFormWithoutQuotingIt(String content) throws IOException {
        Path file = Files.writeString(folder.resolve("login"), content);

        assertThatThrownBy(() -> new CredentialsFile(file, null))
                .hasMessageStartingWith(file + ": it must hold")
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void refusesWhatIsNoFile() {
        assertThatThrownBy(() -> new CredentialsFile(folder, null)).hasMessageContaining("not a regular file");
    }
}
