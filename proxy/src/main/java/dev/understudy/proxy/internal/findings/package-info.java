/**
 * What the shadow proxy has learned: how every command ended, the mismatches in groups, and the mismatch log.
 *
 * <p>The data path reports to {@link dev.understudy.proxy.internal.findings.Findings} and never waits for it. Memory is
 * bounded whatever clients send, and a mismatch leaves this package only once its passwords are hidden.
 */
@NullMarked
package dev.understudy.proxy.internal.findings;

import org.jspecify.annotations.NullMarked;
