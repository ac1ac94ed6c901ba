package dev.understudy.spec.internal.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class ShrinkerTest {
    private static final Duration AMPLE = Duration.ofMinutes(1);

    @Test
    void keepsOnlyTheCommandsAndArgumentsThatMatter() throws IOException {
        List<String> lines = new ArrayList<>(Collections.nCopies(300, "GET noise"));
        lines.set(17, "RPUSH k a b c d e f g h needle i j k l");
        lines.set(250, "SORT k LIMIT 0 9 ALPHA DESC");

        assertThat(shrink(lines, text -> text.matches("(?s).*RPUSH k .*needle.*SORT k .*ALPHA.*"), AMPLE))
                .containsExactly("RPUSH k needle", "SORT k ALPHA");
    }

    @Test
    void shortensValuesButNotNumbers() throws IOException {
        assertThat(shrink(
                        List.of("SETEX somekey 86400 aaaaaaaaaaaa!aaa"),
                        text -> text.matches("SETEX .+ [0-9]+ .*!.*"),
                        AMPLE))
                .containsExactly("SETEX a 86400 !aaa");
    }

    @Test
    void dropsATransactionAroundTheFault() throws IOException {
        List<String> lines = List.of("MULTI", "PING", "EXEC");

        assertThat(shrink(
                        lines, text -> text.contains("PING") && text.contains("MULTI") == text.contains("EXEC"), AMPLE))
                .containsExactly("PING");
    }

    @Test
    void neverTriesACommandThatWouldBlockForEver() throws IOException {
        List<String> tried = new ArrayList<>();

        shrink(List.of("BLPOP k 0 0.001"), text -> !tried.add(text), AMPLE);

        assertThat(tried).contains("BLPOP k 0.001").doesNotContain("BLPOP k 0");
    }

    @Test
    void findsTheSizeAtWhichAFaultStartsAndNeedsOnlyOneClientForIt() throws IOException {
        FuzzStep fill = new FuzzStep.Fill("b", "SADD k", "_m$i", 2000, 250);
        Shrinker.Trial trial =
                steps -> steps.get(0).command().length - 2 > 128 && steps.get(0).command()[2].length > 64;

        assertThat(Shrinker.shrink(List.of(fill), trial, AMPLE))
                .containsExactly(new FuzzStep.Fill(FuzzStep.MAIN, "SADD k", "_m$i", 129, 63));
    }

    @Test
    void givesBackWhatItHasWhenTimeIsUp() throws IOException {
        assertThat(shrink(List.of("GET a", "GET b"), text -> true, Duration.ZERO))
                .containsExactly("GET a", "GET b");
    }

    private static List<String> shrink(List<String> lines, Predicate<String> fails, Duration budget)
            throws IOException {
        List<FuzzStep> steps = Sequence.of(
                        Protocol.RESP2, lines.stream().map(CliQuoting::split).toList())
                .steps();
        return lines(Shrinker.shrink(steps, tried -> fails.test(String.join("\n", lines(tried))), budget));
    }

    private static List<String> lines(List<FuzzStep> steps) {
        return steps.stream().map(step -> CliQuoting.join(step.command())).toList();
    }
}
