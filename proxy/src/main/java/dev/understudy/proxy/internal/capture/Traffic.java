package dev.understudy.proxy.internal.capture;

/** Is told what a recording holds, in its order. */
public interface Traffic {
    /** The command's arrays are the receiver's to keep or change. */
    void command(RecordedCommand command);

    /** The text of a script that clients may call by its digest. */
    default void script(byte[] source) {}

    /** Some of the client's commands are missing here. */
    default void interrupted(Object client) {}

    default void left(Object client) {}
}
