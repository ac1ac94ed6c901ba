/** Commands on strings, as text and as numbers. */
@NullMarked
package dev.understudy.engine.internal.commands.string;

import org.jspecify.annotations.NullMarked;
