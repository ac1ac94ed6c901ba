package dev.understudy.cli;

import dev.understudy.core.internal.Shutdown;
import java.io.PrintWriter;
import java.io.Writer;

/** After Ctrl-C a command runs on for a moment while its servers are stopped. The failures it then sees are not news. */
final class SilentAtShutdown extends Writer {
    private final PrintWriter terminal;

    private SilentAtShutdown(PrintWriter terminal) {
        this.terminal = terminal;
    }

    static PrintWriter around(PrintWriter terminal) {
        return new PrintWriter(new SilentAtShutdown(terminal), true);
    }

    @Override
    public void write(char[] chars, int offset, int length) {
        if (!Shutdown.isStoppingServers()) {
            terminal.write(chars, offset, length);
        }
    }

    @Override
    public void flush() {
        terminal.flush();
    }

    @Override
    public void close() {
        terminal.close();
    }
}
