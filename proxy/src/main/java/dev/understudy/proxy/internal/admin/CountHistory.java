package dev.understudy.proxy.internal.admin;

import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.report.ApiJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The counts over the whole run, in bounded memory. Points hold running totals, so when there are too many, dropping
 * every other one halves the resolution and loses no command.
 */
final class CountHistory {
    static final int MAX_POINTS = 240;

    private record Point(long tick, Instant time, Counts counts) {}

    private final List<Point> points = new ArrayList<>();
    private long ticks;
    private long stride = 1;

    void tick(Instant time, Counts counts) {
        points.add(new Point(ticks, time, counts));
        if (points.size() > MAX_POINTS) {
            stride *= 2;
        }
        // The newest point stays even off the stride, so that the chart is never stale.
        points.removeIf(point -> point.tick() % stride != 0 && point.tick() != ticks);
        ticks++;
    }

    ObjectNode toJson() {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        ArrayNode array = json.putArray("points");
        for (Point point : points) {
            ApiJson.putCounts(array.addObject().put("time", point.time().toString()), point.counts());
        }
        return json;
    }
}
