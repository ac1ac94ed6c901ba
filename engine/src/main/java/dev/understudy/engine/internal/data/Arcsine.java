package dev.understudy.engine.internal.data;

/**
 * The arcsine, rounded to the nearest double, as the C library's nearly always is. Java's is often the next double,
 * which would show in a stored distance.
 */
final class Arcsine {
    /** A term this much smaller than the angle cannot change how the result rounds. */
    private static final double NEGLIGIBLE = 0x1p-100;

    private Arcsine() {}

    /** One step of Newton's method from Java's result. The argument must not be negative. */
    static double of(double sine) {
        double angle = Math.asin(sine);
        return sine < 1 ? angle - excess(angle, sine) / Math.cos(angle) : angle;
    }

    /** {@code sin(angle) - sine}, by Taylor's series. Each quantity carries its rounding error in a second double. */
    private static double excess(double angle, double sine) {
        double square = angle * angle;
        double squareError = Math.fma(angle, angle, -square);
        double term = angle;
        double termError = 0;
        double sum = angle - sine; // Exact, since the two are within a factor of 2.
        double sumError = 0;
        for (int n = 2; Math.abs(term) > angle * NEGLIGIBLE; n += 2) {
            double product = term * square;
            double productError = Math.fma(term, square, -product) + term * squareError + termError * square;
            double divisor = -n * (n + 1.0);
            term = product / divisor;
            termError = (Math.fma(-term, divisor, product) + productError) / divisor;
            double total = sum + term;
            double absorbed = total - sum;
            sumError += (sum - (total - absorbed)) + (term - absorbed) + termError;
            sum = total;
        }
        return sum + sumError;
    }
}
