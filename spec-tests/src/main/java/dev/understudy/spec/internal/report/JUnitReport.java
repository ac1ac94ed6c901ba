package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.Strictness;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The report for CI servers: a test suite for each target, and a test for each case. */
public record JUnitReport(XMLStreamWriter xml) {

    public static String of(Report report) {
        StringWriter text = new StringWriter();
        try {
            new JUnitReport(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text)).write(report);
        } catch (XMLStreamException e) {
            throw new IllegalStateException("writing to a string failed", e);
        }
        return text + "\n";
    }

    private void write(Report report) throws XMLStreamException {
        xml.writeStartDocument("UTF-8", "1.0");
        start(0, "testsuites").with("name", "understudy");
        for (int target = 0; target < report.targets().size(); target++) {
            Report.Tally tally = report.tally(target);
            start(1, "testsuite")
                    .with("name", report.targets().get(target))
                    .with("tests", report.results().size())
                    .with("failures", tally.failed())
                    .with("errors", tally.notRun())
                    .with("skipped", tally.skipped() + tally.knownFailures())
                    .with("time", seconds(report.time()));
            start(2, "properties");
            for (Strictness level : Strictness.values()) {
                start(3, "property")
                        .with("name", "score." + level)
                        .with("value", Score.of(report.results(), target, level).percent());
                xml.writeEndElement();
            }
            end(2);
            for (CaseResult result : report.results()) {

                start(2, "testcase")
                        .with("classname", result.file())
                        .with("name", result.name() + report.on(target))
                        .with("file", result.file())
                        .with("line", result.line())
                        .with("time", seconds(result.time()));
                writeResult(result, result.targetResults().get(target));
                xml.writeEndElement();
            }
            end(1);
        }
        end(0);
        xml.close();
    }

    private void writeResult(CaseResult result, CaseResult.TargetResult targetResult) throws XMLStreamException {
        switch (targetResult.status()) {
            case FAILED -> {
                Failure first = targetResult.failures().get(0);
                start(3, "failure")
                        .with("message", first.step() + ": " + TextReport.headline(first))
                        .with("type", first.verdict().words());
                xml.writeCharacters(TextReport.describe(result, targetResult.failures()));
                xml.writeEndElement();
            }
            case SKIPPED, KNOWN_FAILURE -> {
                start(3, "skipped")
                        .with(
                                "message",
                                targetResult.status() == CaseResult.Status.SKIPPED
                                        ? targetResult.note()
                                        : "known failure");
                xml.writeEndElement();
            }
            case NOT_RUN -> {
                start(3, "error").with("message", targetResult.note()).with("type", "not run");
                xml.writeEndElement();
            }
            case PASSED, FIXED -> {}
        }
    }

    private JUnitReport start(int depth, String element) throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeStartElement(element);
        return this;
    }

    private JUnitReport with(String attribute, Object value) throws XMLStreamException {
        xml.writeAttribute(attribute, value.toString());
        return this;
    }

    private void end(int depth) throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeEndElement();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1000.0);
    }
}
