package dev.understudy.core.internal.log;

import java.time.Instant;

/**
 * A mismatch that is fit to keep and to show: bounded in size, and free of passwords.
 *
 * @param id its number among the mismatches of one run of the proxy, from 1
 * @param truncated whether something was cut to fit
 * @param redacted whether values or passwords were replaced
 */
public record Finding(long id, Instant time, Mismatch mismatch, boolean truncated, boolean redacted) {}
