/** The engine's thread, and the TCP and in-process connections that it serves. */
@NullMarked
package dev.understudy.engine.internal.net;

import org.jspecify.annotations.NullMarked;
