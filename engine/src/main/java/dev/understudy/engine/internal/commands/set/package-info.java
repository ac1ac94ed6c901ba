/** Commands on sets. */
@NullMarked
package dev.understudy.engine.internal.commands.set;

import org.jspecify.annotations.NullMarked;
