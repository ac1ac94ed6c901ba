package dev.understudy.engine.internal.data;

/**
 * One cell of a grid that cuts the map into {@code 2^level} columns and as many rows.
 *
 * <p>Its geohash interleaves the bits of column and row. A place's score is its geohash at the finest level, so the
 * places in any cell have one unbroken run of scores.
 */
public record GeoCell(long column, long row, int level) {
    static final int FINEST = 26;

    private static final String BASE_32 = "0123456789bcdefghjkmnpqrstuvwxyz";
    private static final int BITS_PER_LETTER = 5;
    private static final int LETTERS = 10;
    private static final double POLE = 90;
    private static final long UINT32 = 0xFFFF_FFFFL;

    /** Mask {@code i} keeps every other group of {@code 2^i} bits. */
    private static final long[] GROUPS = {
        0x5555555555555555L, 0x3333333333333333L, 0x0F0F0F0F0F0F0F0FL, 0x00FF00FF00FF00FFL, 0x0000FFFF0000FFFFL, UINT32
    };

    public static double scoreOf(GeoPoint point) {
        return around(point, FINEST).minScore();
    }

    /** The centre of the cell with this score. ZADD can give any score, and each stands for some place on the map. */
    public static GeoPoint pointOf(double score) {
        long hash = Doubles.toUnsigned(score);
        GeoCell cell = new GeoCell(gather(hash >>> 1), gather(hash), FINEST);
        return new GeoPoint(
                Math.min((cell.west() + cell.east()) / 2, GeoPoint.MAX_LONGITUDE),
                Math.min((cell.south() + cell.north()) / 2, GeoPoint.MAX_LATITUDE));
    }

    /** The standard geohash, whose grid reaches the poles. Redis pads its 50 bits to 11 letters. */
    public static String textOf(GeoPoint point) {
        long hash = around(point, FINEST, POLE).hash();
        StringBuilder text = new StringBuilder();
        for (int letter = 1; letter <= LETTERS; letter++) {
            text.append(
                    BASE_32.charAt((int) (hash >>> (2 * FINEST - BITS_PER_LETTER * letter)) & (BASE_32.length() - 1)));
        }
        return text.append('0').toString();
    }

    /** As in Redis, a point on the east or north edge of the map falls in a cell just beyond the grid. */
    static GeoCell around(GeoPoint point, int level) {
        return around(point, level, GeoPoint.MAX_LATITUDE);
    }

    private static GeoCell around(GeoPoint point, int level, double maxLatitude) {
        return new GeoCell(
                index(point.longitude(), GeoPoint.MAX_LONGITUDE, level),
                index(point.latitude(), maxLatitude, level),
                level);
    }

    /** The lowest score in the cell. */
    public double minScore() {
        return (double) (hash() << (2 * (FINEST - level)));
    }

    /** The lowest score above the cell. */
    public double endScore() {
        return (double) ((hash() + 1) << (2 * (FINEST - level)));
    }

    /** The cell so many steps to the east and north, going round at the edges. */
    GeoCell moved(int east, int north) {
        long mask = (1L << level) - 1;
        return new GeoCell(east == 0 ? column : (column + east) & mask, north == 0 ? row : (row + north) & mask, level);
    }

    double west() {
        return edge(column, GeoPoint.MAX_LONGITUDE);
    }

    double east() {
        return edge(column + 1, GeoPoint.MAX_LONGITUDE);
    }

    double south() {
        return edge(row, GeoPoint.MAX_LATITUDE);
    }

    double north() {
        return edge(row + 1, GeoPoint.MAX_LATITUDE);
    }

    private double edge(long index, double max) {
        return -max + (double) (index & UINT32) / (1L << level) * (2 * max);
    }

    private long hash() {
        return spread(column) << 1 | spread(row);
    }

    private static long index(double degrees, double max, int level) {
        return (long) ((degrees + max) / (2 * max) * (1L << level));
    }

    /** Moves bit {@code n} to place {@code 2n}. */
    private static long spread(long value) {
        long bits = value;
        for (int i = GROUPS.length - 2; i >= 0; i--) {
            bits = (bits | bits << (1 << i)) & GROUPS[i];
        }
        return bits;
    }

    /** Moves bit {@code 2n} to place {@code n}. */
    private static long gather(long value) {
        long bits = value & GROUPS[0];
        for (int i = 1; i < GROUPS.length; i++) {
            bits = (bits | bits >>> (1 << (i - 1))) & GROUPS[i];
        }
        return bits;
    }
}
