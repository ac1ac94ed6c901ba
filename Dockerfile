# docker build --tag understudy .
# docker run --rm understudy check --target redis://HOST:6379

ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet --projects cli --also-make -Dmaven.test.skip=true package

FROM ${RUNTIME_IMAGE}
# A volume mounted here for logs or reports takes this owner.
RUN install -d -o 10001 -g 10001 /data
COPY --from=build /source/cli/target/understudy.jar /opt/understudy.jar
# By number, so that an orchestrator can see that it is not root.
USER 10001:10001
WORKDIR /data
# The proxy's ports, for clients and for the dashboard. They are on loopback until given --bind and --admin-bind.
EXPOSE 6380 8380
# No shell in between, so that SIGTERM reaches the proxy and it drains.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=50", "-jar", "/opt/understudy.jar"]
CMD ["--help"]
