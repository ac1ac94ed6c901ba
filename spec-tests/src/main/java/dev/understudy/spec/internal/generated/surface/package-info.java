/** Cases for what clients and tools ask of a server besides data: its own commands, INFO, MONITOR and patterns. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.surface;

import org.jspecify.annotations.NullMarked;
