/**
 * Runs cases on every server at once, and compares each target's answers with the fixture and the reference. Not API.
 */
@NullMarked
package dev.understudy.spec.internal.check;

import org.jspecify.annotations.NullMarked;
