package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.ClusterLimits;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
import java.util.List;

/** Tells a case that a cluster cannot run from one that it runs wrongly. */
final class ClusterObstacle {
    private ClusterObstacle() {}

    /** Why the case cannot run, if the first wrong answer is a cluster's refusal. Else the empty string. */
    static String of(CaseSteps script, Target target, List<Answer> answers) {
        for (int index = 0; target.isCluster() && index < answers.size(); index++) {
            Answer answer = answers.get(index);
            Difference limit = answer.reply() == null ? null : ClusterLimits.metWithin(answer.reply());
            if (!script.isMet(index, answer, target.server())) {
                if (isRefusedAtExec(answers.subList(index, answers.size()))) {
                    return "through the gateway to a cluster, a queued command is refused only at EXEC";
                }
                if (isAboutOneNode(script.command(index))) {
                    return "each node of a cluster keeps its own slow log and ACL log";
                }
                return limit == null
                        ? ""
                        : "a cluster cannot run it (" + limit.kind().label() + ")";
            }
        }
        return "";
    }

    private static boolean isAboutOneNode(byte[][] command) {
        return Arguments.is(command, 0, "slowlog")
                || (Arguments.is(command, 0, "acl") && Arguments.is(command, 1, "log"));
    }

    private static boolean isRefusedAtExec(List<Answer> answers) {
        return Fields.text(answers.get(0).reply()).equals("QUEUED")
                && answers.stream()
                        .map(answer -> Fields.text(answer.reply()))
                        .anyMatch(text -> text.startsWith("EXECABORT Transaction discarded because of: "));
    }
}
