/** What a server answered to a step, whether the fixture accepts that, and how it is printed. Not API. */
@NullMarked
package dev.understudy.spec.internal.expect;

import org.jspecify.annotations.NullMarked;
