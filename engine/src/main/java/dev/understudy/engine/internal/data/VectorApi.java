package dev.understudy.engine.internal.data;

import static java.lang.invoke.MethodHandles.collectArguments;
import static java.lang.invoke.MethodHandles.insertArguments;
import static java.lang.invoke.MethodHandles.permuteArguments;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * The few operations that we need of the JDK's Vector API, on its widest vectors of bytes, each typed as {@code Object}.
 *
 * <p>The API is still an incubator module, which a class cannot link to on every JDK. The JIT inlines a constant handle as
 * it does a call, so these cost nothing. Where the module cannot be had, this class fails to initialise.
 */
final class VectorApi {
    /** The bytes in a vector. */
    static final int WIDTH;

    /** Takes an array and an index, and gives the vector there. */
    static final MethodHandle LOAD;

    /** Takes a vector, an array and an index. */
    static final MethodHandle STORE;

    /** Adds three vectors bit by bit, and gives the low bit of each sum. */
    static final MethodHandle SUM;

    /** The same, and gives the high bit of each sum. */
    static final MethodHandle CARRY;

    private static final String MODULE = "jdk.incubator.vector";

    static {
        try {
            loadModule();
            Object species = type("ByteVector").getField("SPECIES_PREFERRED").get(null);
            WIDTH = (Integer) type("VectorSpecies").getMethod("length").invoke(species);
            LOAD = insertArguments(method("fromArray", type("VectorSpecies"), byte[].class, int.class), 0, species);
            STORE = method("intoArray", byte[].class, int.class);
            MethodHandle and = operator("AND");
            MethodHandle xor = operator("XOR");
            // (a ^ b) ^ c
            SUM = collectArguments(xor, 0, xor);
            // (a & b) | ((a ^ b) & c)
            CARRY = permuteArguments(
                    collectArguments(collectArguments(operator("OR"), 1, collectArguments(and, 0, xor)), 0, and),
                    MethodType.genericMethodType(3),
                    0,
                    1,
                    0,
                    1,
                    2);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this JVM does not offer " + MODULE, e);
        }
    }

    private VectorApi() {}

    /** A jar's manifest cannot add a module. It can open the JDK's own way to load one late, and ours does. */
    private static void loadModule() throws ReflectiveOperationException {
        if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, MODULE);
        }
    }

    private static MethodHandle operator(String name) throws ReflectiveOperationException {
        return insertArguments(
                method("lanewise", type("VectorOperators$Binary"), type("Vector")),
                1,
                type("VectorOperators").getField(name).get(null));
    }

    private static MethodHandle method(String name, Class<?>... parameters) throws ReflectiveOperationException {
        MethodHandle handle =
                MethodHandles.publicLookup().unreflect(type("ByteVector").getMethod(name, parameters));
        return handle.asType(handle.type().erase());
    }

    private static Class<?> type(String name) throws ClassNotFoundException {
        return Class.forName(MODULE + "." + name);
    }
}
