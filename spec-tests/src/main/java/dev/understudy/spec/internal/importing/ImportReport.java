package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.importing.page.Block;
import dev.understudy.spec.internal.importing.page.Page;
import dev.understudy.spec.internal.importing.transcript.Example;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;

/** Says what became of each command, as it happens, and adds up at the end. */
final class ImportReport {
    private static final int MAX_COMMAND = 80;

    private final PrintWriter out;
    private int files;
    private int steps;
    private int skipped;
    private int errata;
    private int unjudged;

    ImportReport(PrintWriter out) {
        this.out = out;
    }

    void skipped(Page page, Example.Entry entry, String reason) {
        skipped++;
        // A page's password is no secret, but a saved terminal session's is.
        String command = entry.text().replaceFirst("(?is)^((?:hello\\s.*?|migrate\\s.*?)?\\bauth2?)\\s.*", "$1 ...");
        print("skipped", where(page, entry) + Printable.of(command, MAX_COMMAND) + ": " + reason);
    }

    void judged(Page page, Example.Entry entry, FactCheck.Verdict verdict, Expected real) {
        steps++;
        String command = where(page, entry) + Printable.of(entry.text(), MAX_COMMAND);
        if (verdict instanceof FactCheck.UnshownError error) {
            String text = Printable.of(error.text(), MAX_COMMAND);
            print("error", command + ": recorded, though the page shows no error: " + text);
        } else if (verdict instanceof FactCheck.Unjudged open) {
            unjudged++;
            print("unjudged", command + ": the page's reply " + open.reason());
        } else if (verdict instanceof FactCheck.Erratum erratum) {
            errata++;
            print("erratum", command);
            printReply("documented", Expected.of(erratum.claim()));
            printReply("real", real);
            if (real instanceof Expected.Value value
                    && value.reply() instanceof Reply.Err
                    && !(erratum.claim() instanceof Reply.Err)) {
                out.println(
                        "  If the page is about a later version or another server, import it with that as --reference.");
            }
        }
    }

    void nothing(Page page, boolean hasExamples) {
        String reason = hasExamples ? "every command in it was skipped" : whyNoExample(page);
        print("nothing", page.fault() == null ? page.file() + ": " + reason : page.fault());
    }

    private static String whyNoExample(Page page) {
        Set<Block.Kind> kinds = page.blocks().stream()
                .filter(block ->
                        block.lines().stream().anyMatch(line -> !line.text().isEmpty()))
                .map(Block::kind)
                .collect(Collectors.toSet());
        if (kinds.isEmpty()) {
            return !page.file().toString().matches("(?is).*\\.x?html?")
                    ? "has no text"
                    : "has no text; if a script draws the page, save it from the browser as a single file";
        } else if (kinds.contains(Block.Kind.CODE)) {
            return "its code has no Redis command, or only a summary of the syntax";
        } else if (kinds.contains(Block.Kind.PROGRAM)) {
            return "its code is all marked as some language other than a terminal's";
        }
        return "has no code block, and no line that reads as a command or follows a prompt such as \"redis>\"";
    }

    void wrote(Path file, int cases) {
        files++;
        print("wrote", file + " (" + count(cases, "case", "cases") + ")");
    }

    /** @throws CannotRunException if no fixture came of it all */
    void end(int pages) {
        if (files == 0) {
            throw new CannotRunException(
                    "found no command example that can be run in " + count(pages, "page", "pages"));
        }
        out.println("%n%s in %s: %s in %s, %d skipped. %s, %d unjudged."
                .formatted(
                        count(steps + skipped, "command", "commands"),
                        count(pages, "page", "pages"),
                        count(steps, "step", "steps"),
                        count(files, "fixture", "fixtures"),
                        skipped,
                        count(errata, "erratum", "errata"),
                        unjudged));
    }

    private void print(String label, String text) {
        out.println(Printable.of("%-8s %s".formatted(label, text)));
    }

    private static String where(Page page, Example.Entry entry) {
        return page.file() + ":" + entry.line() + ": ";
    }

    private void printReply(String label, Expected reply) {
        out.println("  %-11s%s"
                .formatted(label, Excerpt.of(reply, Protocol.RESP2).replace("\n", "\n" + " ".repeat(13))));
    }

    private static String count(int number, String one, String many) {
        return number + " " + (number == 1 ? one : many);
    }
}
