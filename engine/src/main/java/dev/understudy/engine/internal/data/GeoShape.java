package dev.understudy.engine.internal.data;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** An area to search, around a centre that is given separately. Lengths are in meters. */
public sealed interface GeoShape {
    /** Its extent in degrees. */
    record Bounds(double west, double east, double south, double north) {
        static Bounds around(GeoPoint centre, double halfWidth, double halfHeight) {
            double up = halfHeight / GeoPoint.EARTH_RADIUS_METERS / GeoPoint.RADIANS_PER_DEGREE;
            double nearerPole = centre.latitude() + (centre.latitude() < 0 ? -up : up);
            double across = halfWidth
                    / GeoPoint.EARTH_RADIUS_METERS
                    / Math.cos(GeoPoint.radians(nearerPole))
                    / GeoPoint.RADIANS_PER_DEGREE;
            return new Bounds(
                    centre.longitude() - across,
                    centre.longitude() + across,
                    centre.latitude() - up,
                    centre.latitude() + up);
        }
    }

    Bounds bounds(GeoPoint centre);

    /** How far its farthest point is from the centre. */
    double reach();

    boolean contains(GeoPoint centre, GeoPoint point);

    /** All that lies within a distance. */
    record Circle(double reach) implements GeoShape {
        @Override
        public Bounds bounds(GeoPoint centre) {
            return Bounds.around(centre, reach, reach);
        }

        @Override
        public boolean contains(GeoPoint centre, GeoPoint point) {
            return centre.metersTo(point) <= reach;
        }
    }

    /** Its width is measured at the latitude of each point. */
    record Box(double halfWidth, double halfHeight) implements GeoShape {
        @Override
        public Bounds bounds(GeoPoint centre) {
            return Bounds.around(centre, halfWidth, halfHeight);
        }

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

    /** Its edges are straight on a flat map of longitude and latitude, so none crosses the date line. */
    record Polygon(List<GeoPoint> vertices) implements GeoShape {
        /** The point of the surface above the mean of the vertices in space. Distances are measured from it. */
        public GeoPoint centre() {
            double x = 0;
            double y = 0;
            double z = 0;
            for (GeoPoint vertex : vertices) {
                double longitude = GeoPoint.radians(vertex.longitude());
                double latitude = GeoPoint.radians(vertex.latitude());
                x += Math.cos(latitude) * Math.cos(longitude);
                y += Math.cos(latitude) * Math.sin(longitude);
                z += Math.sin(latitude);
            }
            x /= vertices.size();
            y /= vertices.size();
            z /= vertices.size();
            return new GeoPoint(
                    Math.atan2(y, x) / GeoPoint.RADIANS_PER_DEGREE,
                    Math.atan2(z, Math.sqrt(x * x + y * y)) / GeoPoint.RADIANS_PER_DEGREE);
        }

        @Override
        public Bounds bounds(GeoPoint centre) {
            DoubleSummaryStatistics across =
                    vertices.stream().mapToDouble(GeoPoint::longitude).summaryStatistics();
            DoubleSummaryStatistics up =
                    vertices.stream().mapToDouble(GeoPoint::latitude).summaryStatistics();
            return new Bounds(across.getMin(), across.getMax(), up.getMin(), up.getMax());
        }

        /** To the farthest corner of its bounds. */
        @Override
        public double reach() {
            GeoPoint centre = centre();
            Bounds bounds = bounds(centre);
            return DoubleStream.of(bounds.west, bounds.east)
                    .flatMap(longitude -> DoubleStream.of(bounds.south, bounds.north)
                            .map(latitude -> centre.metersTo(new GeoPoint(longitude, latitude))))
                    .max()
                    .orElseThrow();
        }

        /** A point is inside if a line due east from it crosses an odd number of edges. */
        @Override
        public boolean contains(GeoPoint centre, GeoPoint point) {
            boolean inside = false;
            GeoPoint from = vertices.get(vertices.size() - 1);
            for (GeoPoint to : vertices) {
                if ((to.latitude() > point.latitude()) != (from.latitude() > point.latitude())) {
                    double offset = (from.longitude() - to.longitude())
                            * (point.latitude() - to.latitude())
                            / (from.latitude() - to.latitude());
                    inside ^= point.longitude() < to.longitude() + offset;
                }
                from = to;
            }
            return inside;
        }
    }
}
