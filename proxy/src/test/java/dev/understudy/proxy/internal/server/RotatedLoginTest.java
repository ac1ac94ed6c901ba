package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotatedLoginTest extends Pair {
    @Test
    void theShadowsRefusalIsToldOnceAndANewPasswordIsTakenFromTheFile(@TempDir Path folder) throws Exception {
        ask(shadow, "ACL SETUSER mirror on >old ~* +@all");
        Path file = Files.writeString(folder.resolve("password"), "old\n");
        String uri = "redis://mirror:@" + shadow.endpoint().address() + "?credentials-file=" + file;
        try (Target target = TargetSpec.parse(uri).start();
                Rig rig = new Rig(primary, target)) {
            ask(shadow, "ACL SETUSER mirror resetpass >new", "CLIENT KILL USER mirror");
            await(
                    "it has been refused twice",
                    () -> Fields.integer(Fields.get(Fields.get(ask(shadow, "ACL LOG"), 0), "count"), 0) > 1);
            Files.writeString(file, "new\n");
            await("the cure is told", () -> rig.notices.contains("Our login to the shadow works again."));

            rig.awaitMatch(rig.client(), "SET k v");
            assertThat(rig.notices)
                    .filteredOn(notice -> notice.startsWith("Our login to the shadow fails"))
                    .singleElement()
                    .asString()
                    .contains("WRONGPASS");
        }
    }
}
