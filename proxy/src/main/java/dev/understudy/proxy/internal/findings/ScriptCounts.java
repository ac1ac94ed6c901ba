package dev.understudy.proxy.internal.findings;

/**
 * How often one script or function was called, and how many of those calls matched or mismatched.
 *
 * @param name a script's SHA-1, or a function's name
 * @param textUnknown whether it is a script that the shadow cannot run, because its text has not been seen
 */
public record ScriptCounts(String name, long calls, long conclusive, boolean textUnknown) {}
