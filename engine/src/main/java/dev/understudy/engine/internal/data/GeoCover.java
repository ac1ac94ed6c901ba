package dev.understudy.engine.internal.data;

import dev.understudy.engine.internal.data.GeoShape.Bounds;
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

    private GeoCover() {}

    public static List<GeoCell> of(GeoPoint centre, GeoShape shape) {
        Bounds bounds = shape.bounds(centre);
        int level = levelFor(shape.reach(), centre.latitude());
        boolean tooFine = level > 1 && exceedNeighbours(bounds, GeoCell.around(centre, level));
        GeoCell middle = GeoCell.around(centre, tooFine ? level - 1 : level);
        return SEARCH_ORDER.stream()
                .filter(step -> middle.level() == 1 || !endBefore(bounds, middle, step))
                .map(step -> middle.moved(step.east, step.north))
                .distinct()
                .toList();
    }

    private static boolean exceedNeighbours(Bounds bounds, GeoCell cell) {
        return cell.moved(-1, 0).west() > bounds.west()
                || cell.moved(1, 0).east() < bounds.east()
                || cell.moved(0, -1).south() > bounds.south()
                || cell.moved(0, 1).north() < bounds.north();
    }

    private static boolean endBefore(Bounds bounds, GeoCell cell, Step step) {
        return (step.east < 0 && cell.west() < bounds.west())
                || (step.east > 0 && cell.east() > bounds.east())
                || (step.north < 0 && cell.south() < bounds.south())
                || (step.north > 0 && cell.north() > bounds.north());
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
