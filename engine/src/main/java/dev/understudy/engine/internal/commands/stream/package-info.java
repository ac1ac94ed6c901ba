/** Streams and their consumer groups. */
@NullMarked
package dev.understudy.engine.internal.commands.stream;

import org.jspecify.annotations.NullMarked;
