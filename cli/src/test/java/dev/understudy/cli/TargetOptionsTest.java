package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetOptionsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            check --target redis://:s3cret@127.0.0.1:port,                  the port must be a number
            check --taget redis://:s3cret@127.0.0.1,                        --target
            check redis://:s3cret@127.0.0.1,                                ***@127.0.0.1
            fuzz --reference engine redis://:s3cret@127.0.0.1,              ***@127.0.0.1
            check --taget valkeys://:s3cret@127.0.0.1,                      --target
            check app:s3cret@127.0.0.1:7000,                        ***@127.0.0.1
            fuzz redis://127.0.0.1?password=s3cret&db=1,           password=***
            check redis://127.0.0.1?password=s3cret,                        password=***
            serve --port 0 --dialect 7.4,                                   is not one of the dialects [redis-7.0
            check --command BITPOS --reference none --client-cert c.pem,    --client-cert is for rediss://
            check --command BITPOS --reference none --client-key k.pem,     --client-key needs --client-cert
            proxy --primary engine --tls-client-ca ca.pem,                  --tls-client-ca needs --tls-cert
            proxy --primary engine --announce front:65536,                  --announce takes HOST or HOST:PORT
            proxy --primary engine --announce front:7000,                   --announce is for a primary that is a cluster
            check --command BITPOS --reference none --ca-cert ca.pem,       --ca-cert is for rediss://
            check --command BITPOS --target rediss://:s3cret@127.0.0.1 --ca-cert absent.pem, absent.pem: no such file
            """)
    void aMistakeIsNamedAndThePasswordIsNot(String arguments, String cause) {
        StringWriter errors = new StringWriter();

        int status = Understudy.commandLine().setErr(new PrintWriter(errors)).execute(arguments.split(" ", -1));

        assertThat(errors.toString()).contains(cause).doesNotContain("s3cret");
        assertThat(status).isEqualTo(ExitStatus.COULD_NOT_RUN);
    }
}
