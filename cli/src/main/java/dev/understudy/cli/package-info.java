/** The command line. It parses flags, calls the other modules and picks the exit status. */
@NullMarked
package dev.understudy.cli;

import org.jspecify.annotations.NullMarked;
