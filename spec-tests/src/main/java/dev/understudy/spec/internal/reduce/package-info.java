/**
 * From the proxy's mismatches to fixtures. A mismatch is played again on scratch servers, and its fixture holds what
 * the reference answers there, never what the log says.
 */
@NullMarked
package dev.understudy.spec.internal.reduce;

import org.jspecify.annotations.NullMarked;
