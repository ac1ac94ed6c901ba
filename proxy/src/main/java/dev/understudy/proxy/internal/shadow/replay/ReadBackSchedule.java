package dev.understudy.proxy.internal.shadow.replay;

/** When to compare what one sort of write stored: each of the first times, and then less and less often. */
final class ReadBackSchedule {
    private static final int ALWAYS = 32;
    private static final long PAUSE_STEP_MILLIS = 20;
    private static final long MAX_PAUSE_MILLIS = 5000;

    private long times;
    private long notBefore;

    boolean takeTurn(long now) {
        if (now < notBefore) {
            return false;
        }
        times++;
        notBefore = now + Math.min((times - ALWAYS) * PAUSE_STEP_MILLIS, MAX_PAUSE_MILLIS);
        return true;
    }
}
