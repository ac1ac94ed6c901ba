package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;

/** The reference gave no answer to a step that an expectation could state. The message is the cause alone. */
public final class UnrecordableException extends CannotRunException {
    private static final long serialVersionUID = 1L;

    private final transient Step step;

    UnrecordableException(Step step, String cause) {
        super(Printable.of(cause));
        this.step = step;
    }

    public Step step() {
        return step;
    }
}
