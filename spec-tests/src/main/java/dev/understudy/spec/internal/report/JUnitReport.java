package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The report for CI servers: a test suite for each target, and a test for each case. */
public final class JUnitReport {
    private final XMLStreamWriter xml;

    private JUnitReport(XMLStreamWriter xml) {
        this.xml = xml;
    }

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
        start(0, "testsuites", "name", "understudy");
        for (int target = 0; target < report.targets().size(); target++) {
            Report.Tally tally = report.tally(target);
            start(
                    1,
                    "testsuite",
                    "name",
                    report.targets().get(target),
                    "tests",
                    report.results().size(),
                    "failures",
                    tally.failed(),
                    "errors",
                    0,
                    "skipped",
                    tally.skipped() + tally.knownFailures(),
                    "time",
                    seconds(report.time()));
            for (CaseResult result : report.results()) {
                String suffix = report.targets().size() == 1
                        ? ""
                        : " on " + report.targets().get(target);
                start(
                        2,
                        "testcase",
                        "classname",
                        result.file(),
                        "name",
                        result.name() + suffix,
                        "file",
                        result.file(),
                        "line",
                        result.line(),
                        "time",
                        seconds(result.time()));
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
                start(
                        3,
                        "failure",
                        "message",
                        first.step() + ": " + TextReport.headline(first),
                        "type",
                        first.verdict().words());
                xml.writeCharacters(TextReport.describe(result, targetResult.failures()));
                xml.writeEndElement();
            }
            case SKIPPED, KNOWN_FAILURE -> {
                start(3, "skipped", "message", targetResult.note().isEmpty() ? "known failure" : targetResult.note());
                xml.writeEndElement();
            }
            case PASSED, FIXED -> {}
        }
    }

    private void start(int depth, String element, Object... attributes) throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeStartElement(element);
        for (int i = 0; i < attributes.length; i += 2) {
            xml.writeAttribute(attributes[i].toString(), attributes[i + 1].toString());
        }
    }

    private void end(int depth) throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
        xml.writeEndElement();
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toMillis() / 1000.0);
    }
}
