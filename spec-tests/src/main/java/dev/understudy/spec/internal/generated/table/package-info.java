/** Reads the text files that spell out cases for several clients. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.table;

import org.jspecify.annotations.NullMarked;
