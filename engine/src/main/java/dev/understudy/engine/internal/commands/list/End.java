package dev.understudy.engine.internal.commands.list;

import dev.understudy.engine.internal.keyspace.ListValue;

/** An end of a list. */
enum End {
    LEFT("lpush", "lpop"),
    RIGHT("rpush", "rpop");

    final String pushEvent;
    final String popEvent;

    End(String pushEvent, String popEvent) {
        this.pushEvent = pushEvent;
        this.popEvent = popEvent;
    }

    void push(ListValue list, byte[] element) {
        list.elements().add(this == LEFT ? 0 : list.elements().size(), element);
    }

    byte[] pop(ListValue list) {
        return list.elements().remove(this == LEFT ? 0 : list.elements().size() - 1);
    }
}
