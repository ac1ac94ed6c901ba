package dev.understudy.engine.internal.data;

/** An area to search, around a centre that is given separately. Lengths are in meters. */
public sealed interface GeoShape {
    double halfWidth();

    double halfHeight();

    /** How far its farthest point is from the centre. */
    double reach();

    boolean contains(GeoPoint centre, GeoPoint point);

    /** All that lies within a distance. */
    record Circle(double reach) implements GeoShape {
        @Override
        public double halfWidth() {
            return reach;
        }

        @Override
        public double halfHeight() {
            return reach;
        }

        @Override
        public boolean contains(GeoPoint centre, GeoPoint point) {
            return centre.metersTo(point) <= reach;
        }
    }

    /** Its width is measured at the latitude of each point. */
    record Box(double halfWidth, double halfHeight) implements GeoShape {
        @Override
        public double reach() {
            return Math.sqrt(halfWidth * halfWidth + halfHeight * halfHeight);
        }

        @Override
        public boolean contains(GeoPoint centre, GeoPoint point) {
            return point.metersToLatitude(centre.latitude()) <= halfHeight
                    && point.metersTo(new GeoPoint(centre.longitude(), point.latitude())) <= halfWidth;
        }
    }
}
