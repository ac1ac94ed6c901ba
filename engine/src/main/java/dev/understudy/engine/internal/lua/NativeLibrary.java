package dev.understudy.engine.internal.lua;

import com.badlogic.gdx.utils.SharedLibraryLoadRuntimeException;
import com.badlogic.gdx.utils.SharedLibraryLoader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import party.iroiro.luajava.Lua;
import party.iroiro.luajava.lua51.Lua51;

/**
 * Loads Lua's native code from a private temporary folder. Left to itself, the binding loads it from a path that every
 * user of the machine can guess, and trusts whatever file is there if its CRC-32 is right.
 */
final class NativeLibrary {
    private static final String NAME = "lua51";

    private NativeLibrary() {}

    /** Throws {@link LinkageError} where the library cannot be loaded. */
    static synchronized Lua newState() {
        if (!SharedLibraryLoader.isLoaded(NAME)) {
            try {
                load();
            } catch (IOException | SharedLibraryLoadRuntimeException e) {
                throw new LinkageError("cannot unpack Lua", e);
            }
        }
        return new Lua51();
    }

    private static void load() throws IOException {
        SharedLibraryLoader loader = new SharedLibraryLoader();
        String fileName = loader.mapLibraryName(NAME);
        // The binding refuses to start without its own copy, although it will not load it.
        loader.extractFile(fileName, null);
        Path folder = Files.createTempDirectory("understudy-lua");
        Path file = folder.resolve(fileName);
        try (InputStream in = Objects.requireNonNull(Lua51.class.getResourceAsStream("/" + fileName))) {
            Files.copy(in, file);
            System.load(file.toAbsolutePath().toString());
            SharedLibraryLoader.setLoaded(NAME);
        } finally {
            // Windows keeps a loaded library from being deleted.
            var unused = file.toFile().delete() && folder.toFile().delete();
        }
    }
}
