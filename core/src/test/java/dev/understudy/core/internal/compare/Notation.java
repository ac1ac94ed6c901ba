package dev.understudy.core.internal.compare;

import dev.understudy.resp.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Replies in a few characters: {@code [a :1 +OK nil]} is an array, and {@code ~[…]} and {@code %[…]} are a set and a map.
 * A bare word is a bulk string, {@code *nil} the null array, and an underscore in an error stands for a space.
 */
public final class Notation {
    private Notation() {}

    public static Reply reply(String text) {
        Deque<String> words = new ArrayDeque<>(
                List.of(text.replace("[", "[ ").replace("]", " ]").strip().split(" +", -1)));
        return next(words);
    }

    private static Reply next(Deque<String> words) {
        String word = words.pop();
        if (word.endsWith("[")) {
            List<Reply> elements = new ArrayList<>();
            while (!words.element().equals("]")) {
                elements.add(next(words));
            }
            words.pop();
            return word.equals("~[")
                    ? new Reply.Set(elements)
                    : word.equals("%[") ? new Reply.Map(elements) : new Reply.Array(elements);
        }
        return switch (word.charAt(0)) {
            case ':' -> Reply.integer(Long.parseLong(word.substring(1)));
            case '+' -> new Reply.Status(word.substring(1));
            case '-' -> new Reply.Err(word.substring(1).replace('_', ' '));
            case '*' -> Reply.Nil.ARRAY;
            default -> word.equals("nil") ? Reply.Nil.BULK : Reply.bulk(word);
        };
    }
}
