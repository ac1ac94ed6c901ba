package dev.understudy.spec.internal.generated;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.generated.client.JedisCases;
import dev.understudy.spec.internal.generated.combinations.Combinations;
import dev.understudy.spec.internal.generated.concurrency.ConcurrencyCases;
import dev.understudy.spec.internal.generated.dialogue.DialogueCases;
import dev.understudy.spec.internal.generated.lua.LuaCases;
import dev.understudy.spec.internal.generated.lua.LuaLibraryCases;
import dev.understudy.spec.internal.generated.sampling.ChanceCases;
import dev.understudy.spec.internal.generated.sampling.ScanCases;
import dev.understudy.spec.internal.generated.size.LargeCases;
import dev.understudy.spec.internal.generated.surface.SurfaceCases;
import dev.understudy.spec.internal.generated.wire.PushCases;
import dev.understudy.spec.internal.generated.wire.WireCases;
import java.util.List;
import java.util.stream.Stream;

/** Every generated case. Their names depend on no server, so they can be listed before any is started. */
final class GeneratedCases {
    private GeneratedCases() {}

    /** The quick kinds come first, so that a slow server shows its faults early. */
    static List<GeneratedCase> all(Suite fixtures) {
        return Stream.of(
                        WireCases.all(),
                        PushCases.all(),
                        JedisCases.all(),
                        LuaCases.all(),
                        LuaLibraryCases.all(),
                        ScanCases.all(),
                        ChanceCases.all(),
                        DialogueCases.all(),
                        SurfaceCases.all(),
                        Combinations.familyCases(),
                        ConcurrencyCases.all(),
                        LargeCases.all(fixtures),
                        Combinations.cases())
                .flatMap(List::stream)
                .toList();
    }
}
