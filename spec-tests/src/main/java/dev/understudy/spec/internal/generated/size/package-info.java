/** Runs the fixtures' cases again with their collections in the large form, and lets the reference judge. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.size;

import org.jspecify.annotations.NullMarked;
