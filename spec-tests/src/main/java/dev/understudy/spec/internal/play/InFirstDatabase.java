package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import java.util.List;

/** A server whose URI names another database than 0. Cases are written for 0, and a run erases every database anyway. */
record InFirstDatabase(Target named) implements Target {
    static Target of(Target named) {
        return named.endpoint().database() == 0 ? named : new InFirstDatabase(named);
    }

    @Override
    public Endpoint endpoint() {
        return named.endpoint().inDatabase(0);
    }

    @Override
    public ServerInfo server() {
        return named.server();
    }

    @Override
    public String description() {
        return named.description();
    }

    @Override
    public boolean isCluster() {
        return named.isCluster();
    }

    @Override
    public boolean canRestart() {
        return named.canRestart();
    }

    @Override
    public List<String> restart() {
        return named.restart();
    }

    @Override
    public void close() {
        named.close();
    }
}
