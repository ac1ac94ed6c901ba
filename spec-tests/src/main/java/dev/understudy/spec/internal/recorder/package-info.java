/**
 * Turns the reference's answers into expectations, loosened only where a correct server may answer otherwise. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.recorder;

import org.jspecify.annotations.NullMarked;
