package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes one use of a command: a walk through its grammar, which now and then is spoiled afterwards. */
record CommandGenerator(SeededRandom random, Values values, Vocabulary vocabulary) {
    private static final int MUTATED_PERCENT = 10;
    private static final int ATTEMPTS = 100;

    /** A command within the {@link Limits}. */
    byte[][] generate(CommandSyntax syntax) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            List<String> arguments = new Walk(syntax).through(syntax.parameters());
            if (random.chance(MUTATED_PERCENT)) {
                mutate(syntax, arguments);
            }
            boolean lowerCase = random.chance(3);
            byte[][] command = Stream.concat(
                            syntax.head().stream().map(word -> lowerCase ? word.toLowerCase(Locale.ROOT) : word),
                            arguments.stream())
                    .map(Ascii::bytes)
                    .toArray(byte[][]::new);
            if (Limits.isHarmless(command) && Limits.isRepeatable(command)) {
                return command;
            }
        }
        return syntax.bare();
    }

    private void mutate(CommandSyntax syntax, List<String> arguments) {
        int size = arguments.size();
        if (size == 0) {
            arguments.add(values.junk());
            return;
        }
        int position = random.between(0, size - 1);
        List<Parameter> options = syntax.parameters().stream()
                .filter(parameter -> parameter.tokens().findAny().isPresent())
                .toList();
        switch (random.between(0, options.isEmpty() ? 5 : 9)) {
            case 0 -> arguments.remove(position);
            case 1 -> arguments.subList(position, size).clear();
            case 2 -> arguments.add(position, arguments.get(position));
            case 3 -> Collections.swap(arguments, position, random.between(0, size - 1));
            case 4 -> arguments.set(position, values.junk());
            case 5 -> arguments.add(values.junk());
            case 6 ->
                arguments.add(
                        position + 1, random.pick(random.pick(options).tokens().toList()));
            // An option that is repeated, out of order or in conflict with another.
            default ->
                arguments.addAll(random.chance(70) ? size : position + 1, new Walk(syntax).once(random.pick(options)));
        }
    }

    /** The keywords are all chosen before any value, since one such as BYLEX changes what the values before it mean. */
    private final class Walk {
        private final CommandSyntax syntax;
        private final List<Supplier<String>> words = new ArrayList<>();
        private final Set<String> tokens = new HashSet<>();
        private final int optionPercent = random.pick(List.of(15, 40, 70));
        /** How many keys or fields there are, once that is settled, for the lists that must be as long. */
        private int count = -1;

        /** Whether the last parameter was such a number, which then goes for the list that follows, whatever its name. */
        private boolean justCounted;

        Walk(CommandSyntax syntax) {
            this.syntax = syntax;
        }

        List<String> through(List<Parameter> parameters) {
            parameters.forEach(this::visit);
            return fill();
        }

        List<String> once(Parameter parameter) {
            emit(parameter, 1);
            return fill();
        }

        private List<String> fill() {
            return words.stream().map(Supplier::get).collect(Collectors.toCollection(ArrayList::new));
        }

        private void visit(Parameter parameter) {
            boolean multiple = parameter.flags().contains("multiple");
            boolean counted = multiple
                    && (justCounted || List.of("key", "field", "weight", "id").contains(parameter.name()));
            justCounted = false;
            if (counted && count >= 0 && parameter.token().isEmpty()) {
                emit(parameter, count);
            } else if (!parameter.isOptional()
                    || random.chance(multiple && parameter.token().isEmpty() ? 90 : optionPercent)) {
                int times = !multiple ? 1 : counted && count >= 0 ? count : random.pick(List.of(1, 1, 2, 2, 3, 4));
                count = counted ? times : count;
                emit(parameter, times);
            }
        }

        private void emit(Parameter parameter, int times) {
            for (int i = 0; i < times; i++) {
                if (!parameter.token().isEmpty() && (i == 0 || parameter.flags().contains("multiple_token"))) {
                    keyword(parameter.token());
                }
                switch (parameter.type()) {
                    case "pure-token" -> {}
                    case "oneof" -> emit(alternative(parameter), 1);
                    case "block" -> parameter.children().forEach(this::visit);
                    default -> value(parameter);
                }
            }
        }

        /** An ID from the clock ends the stream's use, so it is taken seldom. */
        private Parameter alternative(Parameter oneOf) {
            Parameter choice = random.pick(oneOf.children());
            return choice.token().equals("*") && random.chance(90) ? alternative(oneOf) : choice;
        }

        private void keyword(String token) {
            tokens.add(token);
            words.add(() -> random.chance(5) ? token.toLowerCase(Locale.ROOT) : token);
        }

        private void value(Parameter parameter) {
            if (parameter.name().matches("numkeys|numfields|numids|num-vertices")) {
                count = parameter.name().equals("num-vertices")
                        ? random.between(3, 5)
                        : random.between(syntax.family().equals("scripting") ? 0 : 1, 3);
                justCounted = true;
                String announced = values.integer(count, count);
                words.add(() -> announced);
            } else {
                words.add(() -> vocabulary.valueFor(syntax, parameter, tokens));
            }
        }
    }
}
