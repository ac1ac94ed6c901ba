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
import java.util.ArrayList;
import java.util.List;

/** Every generated case. Their names depend on no server, so they can be listed before any is started. */
final class GeneratedCases {
    private GeneratedCases() {}

    static List<GeneratedCase> all(Suite fixtures) {
        List<GeneratedCase> cases = new ArrayList<>();
        cases.addAll(LargeCases.all(fixtures));
        cases.addAll(Combinations.cases());
        cases.addAll(ScanCases.all());
        cases.addAll(ChanceCases.all());
        cases.addAll(LuaCases.all());
        cases.addAll(LuaLibraryCases.all());
        cases.addAll(WireCases.all());
        cases.addAll(PushCases.all());
        cases.addAll(JedisCases.all());
        cases.addAll(ConcurrencyCases.all());
        cases.addAll(DialogueCases.all());
        cases.addAll(SurfaceCases.all());
        cases.addAll(Combinations.familyCases());
        return cases;
    }
}
