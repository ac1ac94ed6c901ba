/** For a shadow that several proxies share: tells a fault from a race by reproducing it on private keys. Not API. */
@NullMarked
package dev.understudy.proxy.internal.shadow.confirm;

import org.jspecify.annotations.NullMarked;
