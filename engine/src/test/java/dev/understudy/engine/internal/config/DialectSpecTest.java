package dev.understudy.engine.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DialectSpecTest {
    private final DialectSpec.Lineage parent = DialectSpec.from(DialectSpec.REDIS_7_2);

    @Test
    void aChildHasItsParentsFeaturesWithItsOwnChanges() {
        assertThat(parent.adding(Feature.FIELD_EXPIRY).removing(Feature.WAITAOF).features())
                .contains(Feature.LISTPACK_SETS, Feature.FIELD_EXPIRY)
                .doesNotContain(Feature.WAITAOF)
                .hasSameSizeAs(parent.features());
        assertThat(DialectSpec.REDIS_7_2.has(Feature.WAITAOF)).isTrue();
        assertThat(DialectSpec.REDIS_7_2.has(Feature.FIELD_EXPIRY)).isFalse();
    }

    @Test
    void addingWhatTheParentHasIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> parent.adding(Feature.WAITAOF))
                .withMessage("the parent already has WAITAOF");
    }

    @Test
    void removingWhatTheParentLacksIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> parent.removing(Feature.FIELD_EXPIRY))
                .withMessage("the parent already lacks FIELD_EXPIRY");
    }

    @ParameterizedTest
    @EnumSource
    void everyFeatureBelongsToSomeDialect(Feature feature) {
        assertThat(DialectSpec.values()).anyMatch(dialect -> dialect.has(feature));
    }
}
