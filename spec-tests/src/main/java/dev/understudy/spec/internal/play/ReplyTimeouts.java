package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Timeout;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** How long to wait for a server. A command that hangs again and again stops costing the full timeout. */
public final class ReplyTimeouts {
    private static final int FULL_WAITS = 2;
    private static final int SHORTENING = 20;

    private static final int FULL_WAITS_FOR_DELIVERY = 5;
    private static final int SHORTENING_FOR_DELIVERY = 5;
    private static final int SHORTENING_AFTER_HANG = 5;

    /** A request gets one more timeout for each so many bytes, since some servers take seconds to read a megabyte. */
    private static final int BYTES_PER_TIMEOUT = 256 * 1024;

    private static final int MOST_TIMEOUTS = 5;
    private static final int FRAMING_BYTES = 8;

    private final Duration timeout;
    private final Map<String, Integer> hangsInARow = new HashMap<>();
    private int missedDeliveries;

    public ReplyTimeouts(Duration timeout) {
        this.timeout = timeout;
    }

    /** The wait for a reply, on top of the time for which the command may rightly block. */
    public Duration forReplyTo(byte[][] command) {
        long blocking = command.length == 0 ? 0 : Timeout.longestWaitMillis(command);
        long bytes = Stream.of(command)
                .mapToLong(argument -> argument.length + FRAMING_BYTES)
                .sum();
        Duration wait = (hangsInARow.getOrDefault(nameOf(command), 0) < FULL_WAITS ? timeout : brief())
                .multipliedBy(Math.min(1 + bytes / BYTES_PER_TIMEOUT, MOST_TIMEOUTS));
        return blocking > timeout.toMillis() ? wait : wait.plusMillis(blocking);
    }

    /** The wait for a message or a wake-up. A server that has lost several is likely to lose hundreds. */
    public Duration forDelivery() {
        return missedDeliveries < FULL_WAITS_FOR_DELIVERY ? timeout : timeout.dividedBy(SHORTENING_FOR_DELIVERY);
    }

    public void missedDelivery() {
        missedDeliveries++;
    }

    public Duration full() {
        return timeout;
    }

    /** The wait for another client's reply, once one has waited in vain. */
    Duration afterHang() {
        return timeout.dividedBy(SHORTENING_AFTER_HANG);
    }

    /** The wait once there is reason to think that nothing will come. */
    Duration brief() {
        return timeout.dividedBy(SHORTENING);
    }

    public void hung(byte[][] command) {
        if (command.length == 0) {
            missedDelivery();
        } else {
            hangsInARow.merge(nameOf(command), 1, Integer::sum);
        }
    }

    public void answered(byte[][] command) {
        if (!hangsInARow.isEmpty()) {
            hangsInARow.remove(nameOf(command));
        }
    }

    private static String nameOf(byte[][] command) {
        return Arguments.word(command, 0);
    }
}
