package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;

/** All the databases, and the one time at which the running command sees them. */
public final class Keyspace {
    public static final int DATABASES = 16;

    private final InstantSource clock;
    private final Config config;
    private final List<Database> databases = new ArrayList<>();
    private final Counters counters = new Counters();
    private long now;
    private boolean reading;
    private boolean touching = true;

    /** What INFO says of the keys. */
    public static final class Counters {
        public long hits;
        public long misses;
        public long expired;
        public long expiredFields;
        public long changes;
    }

    public Keyspace(InstantSource clock, Config config, KeyspaceListener listener) {
        this.config = config;
        this.clock = clock;
        this.now = clock.millis();
        for (int index = 0; index < DATABASES; index++) {
            databases.add(new Database(index, this, listener));
        }
    }

    public Database database(int index) {
        return databases.get(index);
    }

    public List<Database> databases() {
        return databases;
    }

    public Counters counters() {
        return counters;
    }

    public InstantSource clock() {
        return clock;
    }

    /** In milliseconds of the epoch. It stands still during a command, so no key expires halfway through one. */
    public long now() {
        return now;
    }

    public void readClock() {
        now = clock.millis();
    }

    /** While a read-only command runs, look-ups count as hits and misses. */
    public void setReading(boolean reading) {
        this.reading = reading;
    }

    boolean isReading() {
        return reading;
    }

    /** Whether looking a key up counts as using it. */
    public void setTouching(boolean touching) {
        this.touching = touching;
    }

    boolean isTouching() {
        return touching;
    }

    Config config() {
        return config;
    }

    /** An estimate of the heap that all keys and values take. */
    public long footprint() {
        long total = 0;
        for (int index = 0; index < DATABASES; index++) {
            total += databases.get(index).footprint();
        }
        return total;
    }
}
