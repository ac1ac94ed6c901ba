package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BundledRedisTest {
    @Test
    void runsRealRedisOnLoopbackAndSaysSo() {
        try (BundledRedis redis = BundledRedis.start()) {
            assertThat(redis.description()).isEqualTo("Redis 7.0.15 (bundled)");
            assertThat(setting(redis, "bind")).isEqualTo("127.0.0.1");
            assertThat(setting(redis, "save")).isEmpty();
            assertThat(Info.of(call(redis, "INFO")).get("process_id")).isEqualTo(Long.toString(redis.pid()));
        }
    }

    @Test
    void closingLeavesNoProcessAndNoFile() {
        BundledRedis redis = BundledRedis.start();
        ProcessHandle server = ProcessHandle.of(redis.pid()).orElseThrow();
        ProcessHandle watchdog = server.parent().orElseThrow();
        Path folder = Path.of(setting(redis, "dir"));
        assertThat(call(redis, "SAVE")).isEqualTo(Reply.OK);

        redis.close();
        redis.close();

        assertThat(server.isAlive()).isFalse();
        assertThat(watchdog.isAlive()).isFalse();
        assertThat(folder).doesNotExist();
    }

    @Test
    void restartsOnTheSamePortWithOtherArguments() {
        BundledRedis first = BundledRedis.start();
        first.close();

        try (BundledRedis second =
                BundledRedis.startOn(first.endpoint().port(), "--requirepass", "a b", "--maxmemory", "2mb")) {
            assertThat(setting(second, "maxmemory")).isEqualTo("2097152");
            assertThat(second.server().runId()).isNotEqualTo(first.server().runId());
        }
    }

    @Test
    void doesNotMistakeAnotherServerOnItsPortForItsOwn() {
        try (BundledRedis squatter = BundledRedis.start()) {
            assertThatThrownBy(() -> BundledRedis.startOn(squatter.endpoint().port()))
                    .isInstanceOf(CannotRunException.class)
                    .hasMessageContaining(" in use");
        }
    }

    @Test
    void passesOnWhyRedisRefusedToStart() {
        assertThatThrownBy(() -> BundledRedis.start("--maxmemory", "plenty"))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContainingAll("the bundled Redis did not start", "argument must be a memory value");
    }

    @ParameterizedTest
    @CsvSource({
        "Linux, amd64, linux-amd64",
        "Linux, aarch64, linux-arm64",
        "Linux, i386, linux-386",
        "Mac OS X, x86_64, darwin-amd64",
        "Mac OS X, aarch64, darwin-arm64"
    })
    void picksTheBinaryForThePlatform(String os, String arch, String suffix) {
        assertThat(BundledRedis.binary(os, arch).toString()).endsWith(suffix);
    }

    @Test
    void namesAPlatformThatHasNoBinary() {
        assertThatThrownBy(() -> BundledRedis.binary("Windows 11", "amd64"))
                .hasMessage("no Redis is bundled for Windows 11 on amd64");
    }

    static Reply call(Target target, String... command) {
        return Identification.ask(target.endpoint(), command).orElseThrow();
    }

    static String setting(Target target, String name) {
        Reply.Array pair = (Reply.Array) call(target, "CONFIG", "GET", name);
        return ((Reply.Bulk) pair.elements().get(1)).text();
    }
}
