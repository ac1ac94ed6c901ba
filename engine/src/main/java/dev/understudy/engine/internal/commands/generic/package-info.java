/** Commands on keys of any type. */
@NullMarked
package dev.understudy.engine.internal.commands.generic;

import org.jspecify.annotations.NullMarked;
