/** Sessions of a real client library, which must see the same on the target as on the reference. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.client;

import org.jspecify.annotations.NullMarked;
