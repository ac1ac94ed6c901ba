/**
 * Real Lua 5.1 behind JNI, made safe to run strangers' scripts in: a sandbox, a memory limit, a way to end a script,
 * and the libraries that Redis adds to the language. It knows nothing of RESP or of commands.
 */
@NullMarked
package dev.understudy.engine.internal.lua;

import org.jspecify.annotations.NullMarked;
