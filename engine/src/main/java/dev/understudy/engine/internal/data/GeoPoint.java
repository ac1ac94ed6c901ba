package dev.understudy.engine.internal.data;

/** A place on a spherical Earth, in degrees. The constants and the order of the arithmetic decide the last digit. */
public record GeoPoint(double longitude, double latitude) {
    static final double MAX_LONGITUDE = 180;
    /** Where the Web Mercator projection ends. */
    static final double MAX_LATITUDE = 85.05112878;

    static final double EARTH_RADIUS_METERS = 6372797.560856;
    static final double RADIANS_PER_DEGREE = Math.PI / 180;

    public boolean isOnTheMap() {
        return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
    }

    /** The great-circle distance, by the haversine formula. */
    public double metersTo(GeoPoint other) {
        double across = Math.sin((radians(other.longitude) - radians(longitude)) / 2);
        if (across == 0) {
            return metersToLatitude(other.latitude);
        }
        double along = Math.sin((radians(other.latitude) - radians(latitude)) / 2);
        double haversine =
                along * along + Math.cos(radians(latitude)) * Math.cos(radians(other.latitude)) * across * across;
        return 2 * EARTH_RADIUS_METERS * Arcsine.of(Math.sqrt(haversine));
    }

    double metersToLatitude(double otherLatitude) {
        return EARTH_RADIUS_METERS * Math.abs(radians(otherLatitude) - radians(latitude));
    }

    static double radians(double degrees) {
        return degrees * RADIANS_PER_DEGREE;
    }
}
