/** Puts the families of commands together into the command table of each dialect. */
@NullMarked
package dev.understudy.engine.internal.table;

import org.jspecify.annotations.NullMarked;
