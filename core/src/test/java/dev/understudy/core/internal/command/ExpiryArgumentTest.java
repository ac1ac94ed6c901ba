package dev.understudy.core.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.CliQuoting;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiryArgumentTest {
    @ParameterizedTest
    @CsvSource({
        "HGETEX h EX 5 FIELDS 1 f, 5000, false, 3",
        "HGETEX h FIELDS 2 ex 1 PXAT 7, 7, true, 7",
        "HSETEX h FNX PX 5 FIELDS 1 ex 9, 5, false, 4",
        "HGETEX h PERSIST FIELDS 2 ex 9, , false, 0",
        "HGETEX ex FIELDS 1 f, , false, 0",
        "HSETEX h KEEPTTL FIELDS 2 a px 9 9, , false, 0",
        "HSETEX h FIELDS 99999999999 px 9, , false, 0"
    })
    void theExpiryOfFieldsIsTheirOptionAndNeverAFieldOrAValue(
            String line, @Nullable Long millis, boolean absolute, int position) {
        byte[][] command = CliQuoting.split(line);

        assertThat(ExpiryArgument.askedBy(command, Traits.of(command)))
                .isEqualTo(millis == null ? null : new ExpiryArgument.Time(millis, absolute, position));
    }
}
