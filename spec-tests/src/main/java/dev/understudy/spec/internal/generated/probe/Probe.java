package dev.understudy.spec.internal.generated.probe;

import java.io.IOException;

/** Makes the same observations in the same order on any server, whatever that answers. It may be run repeatedly. */
@FunctionalInterface
public interface Probe {
    void run(Visit visit) throws IOException;
}
