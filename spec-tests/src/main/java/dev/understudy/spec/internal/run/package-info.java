/**
 * Runs fixtures. A {@link Player} plays a case on one server, the {@link Runner} has the answers of several judged, and
 * the {@link Recorder} turns the reference's answers into expectations. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.run;

import org.jspecify.annotations.NullMarked;
