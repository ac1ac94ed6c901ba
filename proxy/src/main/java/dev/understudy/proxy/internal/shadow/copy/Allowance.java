package dev.understudy.proxy.internal.shadow.copy;

/** A token bucket that holds a quarter of a second's worth, and may go into debt. */
final class Allowance {
    private final double perSecond;
    private double left;
    private long refilledAt;

    Allowance(double perSecond) {
        this.perSecond = perSecond;
    }

    boolean hasOneAt(long millis) {
        left = Math.min(left + perSecond * (double) (millis - refilledAt) / 1000, Math.max(1, perSecond / 4));
        refilledAt = millis;
        return left >= 1;
    }

    void spend(double amount) {
        left -= amount;
    }
}
