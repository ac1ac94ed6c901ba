package dev.understudy.engine.internal.data;

import java.util.List;

/**
 * The cells to search for a shape: the one that holds its centre, and those of its eight neighbours that the shape's
 * bounds reach. An unsorted search lists places cell by cell, so the size and order of the cells are those of Redis.
 */
public final class GeoCover {
    private static final double HALF_EQUATOR_METERS = 20037726.37;

    /** Towards the poles cells narrow, so past each of these latitudes the next larger ones are used. */
    private static final List<Integer> HIGH_LATITUDES = List.of(66, 80);

    private record Step(int east, int north) {}

    private static final List<Step> SEARCH_ORDER = List.of(
            new Step(0, 0),
            new Step(0, 1),
            new Step(0, -1),
            new Step(1, 0),
            new Step(-1, 0),
            new Step(1, 1),
            new Step(-1, 1),
            new Step(1, -1),
            new Step(-1, -1));

    private record Bounds(double west, double east, double south, double north) {
        static Bounds of(GeoPoint centre, GeoShape shape) {
            double up = shape.halfHeight() / GeoPoint.EARTH_RADIUS_METERS / GeoPoint.RADIANS_PER_DEGREE;
            double nearerPole = centre.latitude() + (centre.latitude() < 0 ? -up : up);
            double across = shape.halfWidth()
                    / GeoPoint.EARTH_RADIUS_METERS
                    / Math.cos(GeoPoint.radians(nearerPole))
                    / GeoPoint.RADIANS_PER_DEGREE;
            return new Bounds(
                    centre.longitude() - across,
                    centre.longitude() + across,
                    centre.latitude() - up,
                    centre.latitude() + up);
        }

        boolean exceedNeighboursOf(GeoCell cell) {
            return cell.moved(-1, 0).west() > west
                    || cell.moved(1, 0).east() < east
                    || cell.moved(0, -1).south() > south
                    || cell.moved(0, 1).north() < north;
        }

        boolean endBefore(GeoCell cell, Step step) {
            return (step.east < 0 && cell.west() < west)
                    || (step.east > 0 && cell.east() > east)
                    || (step.north < 0 && cell.south() < south)
                    || (step.north > 0 && cell.north() > north);
        }
    }

    private GeoCover() {}

    public static List<GeoCell> of(GeoPoint centre, GeoShape shape) {
        Bounds bounds = Bounds.of(centre, shape);
        int level = levelFor(shape.reach(), centre.latitude());
        boolean tooFine = level > 1 && bounds.exceedNeighboursOf(GeoCell.around(centre, level));
        GeoCell middle = GeoCell.around(centre, tooFine ? level - 1 : level);
        return SEARCH_ORDER.stream()
                .filter(step -> middle.level() == 1 || !bounds.endBefore(middle, step))
                .map(step -> middle.moved(step.east, step.north))
                .distinct()
                .toList();
    }

    private static int levelFor(double reach, double latitude) {
        if (reach == 0) {
            return GeoCell.FINEST;
        }
        int doublings = 0;
        while (Math.scalb(reach, doublings) < HALF_EQUATOR_METERS) {
            doublings++;
        }
        int narrowings = (int) HIGH_LATITUDES.stream()
                .filter(high -> Math.abs(latitude) > high)
                .count();
        return Math.max(1, Math.min(doublings - 1 - narrowings, GeoCell.FINEST));
    }
}
