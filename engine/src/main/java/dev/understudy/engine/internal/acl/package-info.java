/** ACL users: how their rules are written and shown, and what they allow. It knows nothing of connections. */
@NullMarked
package dev.understudy.engine.internal.acl;

import org.jspecify.annotations.NullMarked;
