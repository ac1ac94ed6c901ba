/** The cases of the packed suite that are code, a package for each kind, and the plan of a run. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated;

import org.jspecify.annotations.NullMarked;
