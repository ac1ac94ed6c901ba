<?xml version="1.0" encoding="UTF-8"?>
<!-- An application that uses our jars, under the Spring Boot that -Dboot names. Boot pins Netty, Jedis and JUnit. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-ci-spring-boot</artifactId>
  <version>0</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-dependencies</artifactId>
        <version>${boot}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-data-redis</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-test</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-engine</artifactId>
      <version>0.1.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.understudy</groupId>
      <artifactId>understudy-spec-tests</artifactId>
      <version>0.1.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
        <executions>
          <!-- The jar of spec-tests holds the engine too, and must not make up for a fault in the engine's own. -->
          <execution>
            <id>default-test</id>
            <configuration>
              <test>ApplicationTest</test>
              <classpathDependencyExcludes>dev.understudy:understudy-spec-tests</classpathDependencyExcludes>
            </configuration>
          </execution>
          <execution>
            <id>fixtures</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <test>PackedSuiteTest</test>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
