<?xml version="1.0" encoding="UTF-8"?>
<!-- Names the release of jedis-mock that CI checks. It needs another Jedis than ours, so it is no module of the project. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.understudy</groupId>
  <artifactId>understudy-ci-jedis-mock</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>com.github.fppt</groupId>
      <artifactId>jedis-mock</artifactId>
      <version>1.1.18</version>
    </dependency>
  </dependencies>
</project>
