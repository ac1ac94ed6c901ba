/** Runs fixtures as JUnit 5 tests: see {@link dev.understudy.spec.FixtureTests}. */
@NullMarked
package dev.understudy.spec;

import org.jspecify.annotations.NullMarked;
