package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class GeoTest {
    @Property(seed = "1", tries = 300)
    void aScoreInterleavesTheHalvingsOfLongitudeAndLatitude(@ForAll long seed) {
        GeoPoint point = near(new GeoPoint(0, 0), 85, new Random(seed));
        double x = point.longitude() / GeoPoint.MAX_LONGITUDE;
        double y = point.latitude() / GeoPoint.MAX_LATITUDE;
        long hash = 0;
        for (int level = 0; level < GeoCell.FINEST; level++) {
            hash = hash * 4 + (x < 0 ? 0 : 2) + (y < 0 ? 0 : 1);
            x = 2 * x + (x < 0 ? 1 : -1);
            y = 2 * y + (y < 0 ? 1 : -1);
        }

        assertThat(GeoCell.scoreOf(point)).isEqualTo((double) hash);
        assertThat(GeoCell.pointOf((double) hash).metersTo(point)).isLessThan(0.5);
    }

    @Property(seed = "1", tries = 200)
    void theCoverHoldsEachPointOfAShapeOnce(@ForAll long seed, @ForAll boolean round) {
        Random random = new Random(seed);
        GeoPoint centre = near(new GeoPoint(0, 0), 60, random);
        double degrees = Math.pow(10, random.nextDouble(-3, 1));
        double meters = degrees * 100_000;
        GeoShape shape = round ? new GeoShape.Circle(meters) : new GeoShape.Box(meters, meters / 2);
        List<GeoCell> cover = GeoCover.of(centre, shape);

        assertThat(Stream.generate(() -> near(centre, 2 * degrees, random))
                        .filter(point -> shape.contains(centre, point))
                        .limit(50)
                        .map(GeoCell::scoreOf)
                        .map(score -> cover.stream()
                                .filter(cell -> cell.minScore() <= score && score < cell.endScore())
                                .count()))
                .containsOnly(1L);
    }

    @Property(seed = "1", tries = 300)
    void theArcsineIsTheNearestDouble(@ForAll long seed) {
        double sine = Math.pow(new SplittableRandom(seed).nextDouble(), 3);
        double angle = Arcsine.of(sine);

        assertThat(new BigDecimal(sine))
                .isBetween(sineHalfway(angle, Math.nextDown(angle)), sineHalfway(angle, Math.nextUp(angle)));
    }

    private static BigDecimal sineHalfway(double a, double b) {
        BigDecimal angle = new BigDecimal(a).add(new BigDecimal(b)).multiply(new BigDecimal("0.5"));
        BigDecimal sum = BigDecimal.ZERO;
        BigDecimal term = angle;
        for (long n = 2; n < 40; n += 2) {
            sum = sum.add(term);
            term = term.multiply(angle.pow(2)).divide(BigDecimal.valueOf(-n * (n + 1)), MathContext.DECIMAL128);
        }
        return sum;
    }

    private static GeoPoint near(GeoPoint centre, double degrees, Random random) {
        return new GeoPoint(
                centre.longitude() + random.nextDouble(-degrees, degrees),
                centre.latitude() + random.nextDouble(-degrees, degrees));
    }
}
