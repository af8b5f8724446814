FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q -Pruntime -Dmaven.test.skip -pl cluster-node -am package \
    && mv cluster-node/target/cluster-node-*.jar cluster-node/target/lib/

# A JDK and not a JRE, for jcmd and the flight recorder's tools.
FROM eclipse-temurin:25-jdk
WORKDIR /opt/dunlin
COPY --from=build /source/cluster-node/target/lib lib
COPY config/jvm.options k8s/image/dunlin ./

# The archive of classes shortens every start. It fits only the JVM that made it and one order of the jars, so it is
# made in this stage and the order is written down.
RUN printf '%s\n' "$PWD"/lib/*.jar | paste -sd: >class-path \
    && java @jvm.options -XX:ArchiveClassesAtExit=classes.jsa -cp "$(cat class-path)" dunlin.node.Rehearsal rehearsal \
    && rm -r rehearsal \
    && chmod -R a+rX . \
    && install -d -o 10001 -g 10001 /var/lib/dunlin

# What the node tells its cluster, which prefers the newest. Empty means the version in pom.xml.
ARG VERSION=
ENV DUNLIN_APP_VERSION=$VERSION \
    DUNLIN_DATA=/var/lib/dunlin \
    DUNLIN_HOST=0.0.0.0 \
    PATH=/opt/dunlin:$PATH

# A number, since Kubernetes cannot tell from a name that the user is not root.
USER 10001:10001
EXPOSE 6379 8080 7626 17355
ENTRYPOINT ["/opt/dunlin/dunlin"]
CMD ["serve"]
