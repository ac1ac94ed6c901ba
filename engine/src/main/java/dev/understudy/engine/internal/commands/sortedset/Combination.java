package dev.understudy.engine.internal.commands.sortedset;

import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.MemberCollection;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The ways to combine sorted sets, and plain sets too. Each gives its members in no particular order. */
enum Combination {
    UNION {
        @Override
        List<Member> of(List<Input> inputs, Aggregate aggregate) {
            Map<Bytes, Double> totals = new HashMap<>();
            for (Input input : smallestFirst(inputs)) {
                input.members()
                        .names()
                        .forEach(name -> totals.merge(new Bytes(name), orZero(input.scoreOf(name)), aggregate::of));
            }
            List<Member> members = new ArrayList<>(totals.size());
            totals.forEach((name, total) -> members.add(new Member(name.array(), total)));
            return members;
        }
    },
    INTERSECTION {
        @Override
        List<Member> of(List<Input> inputs, Aggregate aggregate) {
            List<Input> ordered = smallestFirst(inputs);
            List<Member> members = new ArrayList<>();
            for (byte[] name : common(ordered, Long.MAX_VALUE)) {
                double total = orZero(ordered.get(0).scoreOf(name));
                for (int i = 1; i < ordered.size(); i++) {
                    total = aggregate.of(total, ordered.get(i).scoreOf(name));
                }
                members.add(new Member(name, total));
            }
            return members;
        }
    },
    DIFFERENCE {
        @Override
        List<Member> of(List<Input> inputs, Aggregate aggregate) {
            Input first = inputs.get(0);
            return first
                    .members()
                    .without(inputs.stream().skip(1).map(Input::members).toList())
                    .stream()
                    .map(name -> new Member(name, first.scoreOf(name)))
                    .toList();
        }
    };

    /** A set or a sorted set, with the factor for its scores. */
    record Input(MemberCollection<?> members, double weight) {
        /** The members of a plain set score 1. The product is NaN for infinity and 0. */
        double scoreOf(byte[] name) {
            return members instanceof SortedSetValue set
                    ? weight * Objects.requireNonNull(set.get(name)).score()
                    : weight;
        }
    }

    /** How a member's scores make one. */
    enum Aggregate {
        SUM,
        MIN,
        MAX;

        /** Unlike {@link Math#min}, this keeps the total against NaN and against a zero of the other sign. */
        double of(double total, double score) {
            return switch (this) {
                case SUM -> orZero(total + score);
                case MIN -> score < total ? score : total;
                case MAX -> score > total ? score : total;
            };
        }
    }

    abstract List<Member> of(List<Input> inputs, Aggregate aggregate);

    static List<byte[]> common(List<Input> inputs, long limit) {
        return MemberCollection.common(inputs.stream().map(Input::members).toList(), limit);
    }

    /** The order in which Redis adds scores up, which shows in the last digit. */
    private static List<Input> smallestFirst(List<Input> inputs) {
        return inputs.stream()
                .sorted(Comparator.comparingInt(input -> input.members().size()))
                .toList();
    }

    private static double orZero(double score) {
        return Double.isNaN(score) ? 0 : score;
    }
}
