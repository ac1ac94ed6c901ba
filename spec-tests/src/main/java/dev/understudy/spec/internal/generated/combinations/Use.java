package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One command as it is sent, with what each of its words stands for, and the ways to vary it. */
record Use(List<Word> words) {
    enum Part {
        NAME,
        KEYWORD,
        VALUE,
        KEY,
        /** A key that is there but is not named, for a command such as KEYS that works on all of them. */
        BYSTANDER
    }

    record Word(String text, Part part, Meaning meaning) {
        Word with(String other) {
            return new Word(other, part, meaning);
        }

        boolean isKey() {
            return part == Part.KEY || part == Part.BYSTANDER;
        }
    }

    byte[][] command() {
        List<byte[]> command = new ArrayList<>(words.size());
        for (Word word : words) {
            if (word.part() != Part.BYSTANDER) {
                command.add(Ascii.bytes(word.text()));
            }
        }
        return command.toArray(byte[][]::new);
    }

    List<Word> keys() {
        return words.stream().filter(Word::isKey).toList();
    }

    /** Where the words are that play any of these parts. */
    List<Integer> places(Part... parts) {
        List<Part> wanted = List.of(parts);
        return IntStream.range(0, words.size())
                .filter(place -> wanted.contains(words.get(place).part()))
                .boxed()
                .toList();
    }

    Use with(int place, String text) {
        return edited(place, place + 1, List.of(words.get(place).with(text)));
    }

    /** With other words in place of those from one place up to another. */
    Use edited(int from, int to, List<Word> others) {
        List<Word> edited = new ArrayList<>(words.subList(0, from));
        edited.addAll(others);
        edited.addAll(words.subList(to, words.size()));
        return new Use(edited);
    }

    Use map(UnaryOperator<Word> change) {
        return new Use(words.stream().map(change).toList());
    }

    Use withEachKey(UnaryOperator<String> name) {
        return map(word -> word.isKey() ? word.with(name.apply(word.text())) : word);
    }

    /** With each of some values in one place. */
    Stream<Use> vary(int place, Function<Meaning, List<String>> values) {
        return values.apply(words.get(place).meaning()).stream().map(value -> with(place, value));
    }

    /** The same for one value after another. */
    Stream<Use> varyValues(Function<Meaning, List<String>> values) {
        return places(Part.VALUE).stream().flatMap(place -> vary(place, values));
    }

    /** The same for one key after another. */
    Stream<Use> varyKeys(Function<Meaning, List<String>> names) {
        return places(Part.KEY, Part.BYSTANDER).stream().flatMap(place -> vary(place, names));
    }

    /** With every pair of some values in every two of the places that are at most so far apart. */
    Stream<Use> grids(List<Integer> places, int apart, Function<Meaning, List<String>> values) {
        return places.stream()
                .flatMap(first -> places.stream()
                        .filter(second -> second > first && second - first <= apart)
                        .flatMap(second -> vary(first, values).flatMap(use -> use.vary(second, values))));
    }
}
