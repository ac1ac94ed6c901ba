/** The engine's API: start one in this JVM, reach it over TCP or in process, and move its clock. */
@NullMarked
package dev.understudy.engine;

import org.jspecify.annotations.NullMarked;
