package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.spec.internal.play.Player;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What all the cases of a run share.
 *
 * @param catalog the reference's commands, or none in a run without one
 * @param cache for what is costly to ask of the reference and the same for every case, by its class
 */
record RunContext(
        @Nullable Player reference,
        CommandCatalog catalog,
        Runner.Options options,
        Prerequisites prerequisites,
        Map<Class<?>, Object> cache) {}
