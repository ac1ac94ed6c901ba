/** The command table, dispatch, and the state that clients share. All of it belongs to the engine's one thread. */
@NullMarked
package dev.understudy.engine.internal.core;

import org.jspecify.annotations.NullMarked;
