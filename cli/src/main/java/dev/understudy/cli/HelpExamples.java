package dev.understudy.cli;

import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_FOOTER_HEADING;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** The examples in each command's {@code --help}. They are not wrapped, so that each can be copied whole. */
final class HelpExamples {
    private static final String SECTION = "examples";

    static final Map<String, String> BY_COMMAND = Map.of(
            "understudy", """
            # Check a server against real Redis
            understudy check --target localhost:7000
            # Compare two servers on your application's traffic
            understudy proxy --primary cache:6379 --shadow candidate:6379
            # See a command's flags and examples
            understudy help check
            """,
            "check", """
            # Run the packed suite on your server
            understudy check --target localhost:7000
            # Start the server too, and fail only on what an application would notice
            understudy check --start './my-server --port {port}' --strictness core
            # Only two commands, with more patience and a report
            understudy check --target localhost:7000 --command GET,SET --timeout 30s --html report.html
            # Record the replies that your own fixtures lack
            understudy check --update my-fixtures/
            """,
            "proxy", """
            # Try it out: clients connect to port 6380
            understudy proxy
            # Compare a candidate with the server in use, and keep the mismatches
            understudy proxy --primary cache:6379 --shadow valkey://candidate:6379 --log mismatches.jsonl
            # Read the flags from a file, where other users cannot see its passwords
            understudy proxy @proxy.flags
            """,
            "replay", """
            # Record with redis-cli, and replay on an empty candidate
            redis-cli -h cache monitor > traffic.txt
            understudy replay traffic.txt --target candidate:6379 --report report.html
            # Start from a snapshot, and keep to the recorded pace
            understudy replay traffic.pcap --snapshot dump.rdb --pace 1 --target candidate:6379
            """,
            "record", """
            # Type or paste commands at a prompt
            understudy record bitmaps.yaml
            # Record a list of commands, and compare your server's replies
            understudy record bitmaps.yaml --target localhost:7000 < commands.txt
            """,
            "import", """
            # Turn a folder of doc pages into fixtures
            understudy import docs/commands/ --out fixtures/acme
            # Check a page against the server that it describes
            understudy import hexpire.md --out fixtures/acme --reference container:redis:7.4
            """,
            "fuzz", """
            # Look for differences for two minutes
            understudy fuzz --target localhost:7000 --time 2m
            # Repeat a run on one family of commands
            understudy fuzz --target localhost:7000 --family bitmap --seed 42
            """,
            "reduce", """
            # Make fixtures of what the proxy found
            understudy reduce mismatches.jsonl --target localhost:7000 --out fixtures/regressions
            """,
            "serve", """
            # Answer as Valkey 8.0 on port 7000
            understudy serve --port 7000 --dialect valkey-8.0
            """,
            "completion", """
            # In ~/.bashrc or ~/.zshrc
            source <(understudy completion)
            """);

    private HelpExamples() {}

    static void addTo(CommandLine command) {
        String examples = BY_COMMAND.get(command.getCommandName());
        if (examples != null) {
            var usage = command.getCommandSpec().usageMessage();
            List<String> sections = new ArrayList<>(usage.sectionKeys());
            sections.add(sections.indexOf(SECTION_KEY_FOOTER_HEADING), SECTION);
            usage.sectionKeys(sections).sectionMap().put(SECTION, help -> "\nExamples:\n" + examples.indent(2));
        }
        command.getSubcommands().values().forEach(HelpExamples::addTo);
    }
}
