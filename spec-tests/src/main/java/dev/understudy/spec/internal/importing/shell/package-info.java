/** Works out which commands a shell line has redis-cli send. It never runs the line. */
@NullMarked
package dev.understudy.spec.internal.importing.shell;

import org.jspecify.annotations.NullMarked;
