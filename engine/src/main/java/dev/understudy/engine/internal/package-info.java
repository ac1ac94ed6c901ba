/** The inside of the engine. Nothing in or below this package is API. */
@NullMarked
package dev.understudy.engine.internal;

import org.jspecify.annotations.NullMarked;
