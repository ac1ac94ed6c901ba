package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads every option of type {@link TargetSpec}. */
final class TargetConverter implements ITypeConverter<TargetSpec> {
    /** For an option's description. */
    static final String FORMS = "engine[:DIALECT], auto, bundled, container[:IMAGE], host:port, unix:///path,"
            + " redis[s]://[user:password@]host:port[/db] (a server, or any node of a cluster)"
            + " or redis[s]+sentinel://[user:password@]host:port,.../master";

    @Override
    public TargetSpec convert(String text) {
        try {
            return TargetSpec.parse(text);
        } catch (CannotRunException e) {
            // For any other exception picocli quotes the value, password and all.
            throw new TypeConversionException(e.getMessage());
        }
    }
}
