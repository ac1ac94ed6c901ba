package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressTest {
    @Test
    void speaksEveryFiveSeconds() {
        StringWriter out = new StringWriter();
        AtomicLong nanos = new AtomicLong();
        Progress progress = new Progress(new PrintWriter(out), 7, nanos::get);

        for (int i = 0; i < 7; i++) {
            nanos.addAndGet(2_000_000_000);
            progress.advance();
        }

        assertThat(out.toString().lines()).containsExactly("3 of 7 cases done", "6 of 7 cases done");
    }
}
