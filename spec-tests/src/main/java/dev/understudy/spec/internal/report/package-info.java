/** Tells how a run of fixtures went: at the terminal, and as JUnit XML, JSON and HTML. Not API. */
@NullMarked
package dev.understudy.spec.internal.report;

import org.jspecify.annotations.NullMarked;
