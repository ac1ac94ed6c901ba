package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.data.stream.StreamLog;

/** A stream. Unlike other collections it stays when it is empty, since its last ID and its groups still matter. */
public final class StreamValue extends Value {
    private final StreamLog log;

    public StreamValue(StreamLog log) {
        this.log = log;
    }

    public StreamLog log() {
        return log;
    }

    @Override
    public ValueType type() {
        return ValueType.STREAM;
    }

    @Override
    public String encoding() {
        return "stream";
    }

    @Override
    public long footprint() {
        return log.footprint();
    }

    @Override
    public StreamValue copy() {
        return new StreamValue(log.copy());
    }
}
