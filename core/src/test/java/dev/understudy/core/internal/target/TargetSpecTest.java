package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Endpoint.Credentials;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetSpecTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            engine,                           engine
            auto,                             auto
            bundled,                          bundled
            container,                        container:redis:7.0.15
            container:valkey/valkey:8.0,      container:valkey/valkey:8.0
            redis://cache_1,                  redis://cache_1:6379
            REDIS://127.0.0.1:7000/,          redis://127.0.0.1:7000
            redis://app:s3cret@cache:7000/3,  redis://cache:7000/3
            rediss://:s3cret@[::1]:7000,      rediss://[::1]:7000
            redis://[fe80::1%25eth0]/2,       redis://[fe80::1%eth0]:6379/2
            cache:7000,                       redis://cache:7000
            localhost,                        redis://localhost:6379
            app:s3cret@10.0.0.1:7000/2,       redis://10.0.0.1:7000/2
            [::1]:7000?db=1,                  redis://[::1]:7000/1
            valkey://cache?protocol=3&db=2,   redis://cache:6379/2
            valkeys://cache/2?db=2&pass=s3cret, rediss://cache:6379/2
            valkeys+sentinel://s1/main?db=1,  rediss+sentinel://s1:26379/main/1
            unix:///run/redis@a.sock,         unix:///run/redis@a.sock
            redis+unix://app:s3cret@/run/r%20.sock?db=3, unix:///run/r .sock?db=3
            unix:/run/r.sock?password=s3cret, unix:///run/r.sock
            /run/r.sock,                      unix:///run/r.sock
            """)
    void readsEachFormAndPrintsItWithoutCredentials(String text, String printed) {
        assertThat(TargetSpec.parse(text)).hasToString(printed);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            app:s3cret,        app,  s3cret
            :s3cret,           ,     s3cret
            s3cret,            ,     s3cret
            app:,              app,  ''
            a%3Ab:p%40%2F%25,  a:b,  p@/%
            app:a+b:c@d/e?f#g, app,  a+b:c@d/e?f#g
            app:%C3%A9é,       app,  éé
            """)
    void decodesCredentials(String userInfo, String user, String password) {
        UriSpec spec = (UriSpec) TargetSpec.parse("redis://" + userInfo + "@cache");

        assertThat(spec.endpoint().credentials()).isEqualTo(new Credentials(user, password));
        assertThat(spec.endpoint().host()).isEqualTo("cache");
    }

    @ParameterizedTest
    @CsvSource({"redis://cache?username=app&password=p%40", "unix:///r.sock?user=app&pass=p@", "unix://app:p@@/r.sock"})
    void takesALoginFromTheQueryAndForASocket(String text) {
        assertThat(((UriSpec) TargetSpec.parse(text)).endpoint().credentials()).isEqualTo(new Credentials("app", "p@"));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            bundeld,                          unknown target 'bundeld'
            '',                               unknown target
            6379,                             write localhost:PORT
            redis:7.2,                        write container:redis:7.2
            app:s3cret@cache,                 unknown target
            unix://run/r.sock,                must be absolute
            unix://:s3cret@run/r.sock,        must be absolute
            http://app:s3cret@cache,          unknown target
            container:,                       followed by an image
            container:redis://:s3cret@cache,  followed by an image
            redis://,                         the host
            redis://app:s3cret@,              the host
            redis://:s3cret@::1:6379,         IPv6 address in brackets
            redis://app:s3cret,               the port
            redis://:s3cret@cache:0,          the port
            redis://:s3cret@cache:65536,      the port
            redis://:s3cret@cache/-1,         database number
            redis://cache/99999999999,        database number
            redis://cache?password=a@s3cret,  write @ as %40
            redis://cache?password=a&s3cret=, it takes db=
            redis://:s3cret@cache?timeout=5,  leave out timeout=
            redis://:s3cret@cache?user=app,   not both
            redis://cache/1?db=2,             different databases
            redis://cache?db=1&database=2,    given twice
            redis://cache?db=one,             database number
            redis://cache?client-cert=c.pem,  are for rediss://
            redis://cache?server-name=cache,  are for rediss://
            rediss://cache?client-key=k.pem,  needs client-cert=
            rediss://cache?server-name=,      takes a host name
            redis://cache?credentials-file=,  takes the name of a file
            redis://:s3cret@cache?credentials-file=f, not both
            redis://cache?protocol=4,         2 or 3
            redis://:s3cret%@cache,           two hex digits
            redis://:s3cret%-0@cache,         two hex digits
            redis://:s3cret%ff@cache,         UTF-8
            """)
    void saysWhatIsWrongWithoutRepeatingThePassword(String text, String cause) {
        assertThatThrownBy(() -> TargetSpec.parse(text))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("s3cret")
                .hasNoCause();
    }
}
