package dev.understudy.proxy.internal.playback;

import dev.understudy.proxy.internal.capture.RecordedCommand;
import dev.understudy.proxy.internal.capture.Traffic;
import java.time.Duration;

/** Passes commands on when they are due, and has a sample of them timed. */
final class PacedTraffic implements Traffic {
    /** Timing a command holds up those behind it, so while we are late only one in so many is timed. */
    private static final int TIMED_WHILE_LATE = 256;

    private final Pace pace;
    private final TrafficPlayer player;
    private final Rounds rounds;
    private int untimed;
    private volatile long mostLateNanos;

    PacedTraffic(Pace pace, TrafficPlayer player, Rounds rounds) {
        this.pace = pace;
        this.player = player;
        this.rounds = rounds;
    }

    @Override
    public void command(RecordedCommand command) {
        long delay = pace.delay(command.micros(), System.nanoTime());
        if (delay > 0) {
            rounds.finish();
            Pace.sleep(pace.delay(command.micros(), System.nanoTime()));
        } else if (-delay > mostLateNanos) {
            mostLateNanos = -delay;
        }
        if (delay >= 0 || ++untimed == TIMED_WHILE_LATE) {
            untimed = 0;
            player.timeNext();
        }
        player.command(command);
    }

    @Override
    public void script(byte[] source) {
        player.script(source);
    }

    @Override
    public void interrupted(Object client) {
        player.interrupted(client);
    }

    @Override
    public void left(Object client) {
        player.left(client);
    }

    /** How far the replay has been behind the pace. Any thread may ask. */
    Duration mostLate() {
        return Duration.ofNanos(mostLateNanos);
    }
}
