package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SentinelSpecTest {
    @Test
    void showsItsSentinelsAndMasterButNoPassword() {
        assertThat(TargetSpec.parse("rediss+sentinel://app:p@ss@one,[::1]:5000/main/2"))
                .hasToString("rediss+sentinel://one:26379,[::1]:5000/main/2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"one", "one/", "one,/main", "one:0/main", "one/main/x", "/main"})
    void refusesAMalformedOneWithoutQuotingIt(String rest) {
        assertThatThrownBy(() -> TargetSpec.parse("redis+sentinel://:secret@" + rest))
                .isInstanceOf(CannotRunException.class)
                .hasMessageNotContaining("secret");
    }
}
