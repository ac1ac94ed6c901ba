/** Reads a file, whatever its format, into blocks of the lines that its reader would see. */
@NullMarked
package dev.understudy.spec.internal.importing.page;

import org.jspecify.annotations.NullMarked;
