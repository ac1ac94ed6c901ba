/** Commands about the engine as a whole. */
@NullMarked
package dev.understudy.engine.internal.commands.server;

import org.jspecify.annotations.NullMarked;
