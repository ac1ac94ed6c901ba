package dev.understudy.spec.internal.generated.sampling;

/** What holds elements that can be scanned or picked. A collection is at the key {@code k}. */
enum Container {
    KEYSPACE("SCAN", "MSET", "%s %d", "DEL"),
    SET("SSCAN k", "SADD k", "%s", "SREM k"),
    HASH("HSCAN k", "HSET k", "%s %d", "HDEL k"),
    SORTED_SET("ZSCAN k", "ZADD k", "%d %s", "ZREM k");

    final String scan;
    final String add;
    private final String element;
    final String remove;

    Container(String scan, String add, String element, String remove) {
        this.scan = scan;
        this.add = add;
        this.element = element;
        this.remove = remove;
    }

    /** The arguments that add one element. */
    String arguments(String name, int value) {
        return element.replace("%d", Integer.toString(value)).replace("%s", name);
    }

    /** Whether a scan gives each element's value after it. */
    boolean scansValues() {
        return this == HASH || this == SORTED_SET;
    }
}
