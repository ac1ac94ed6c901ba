package dev.understudy.core.internal.target;

/** {@code bundled}: the Redis binary that ships with us. */
record BundledSpec() implements TargetSpec {
    @Override
    public Target start() {
        return BundledRedis.start();
    }

    @Override
    public String toString() {
        return "bundled";
    }
}
