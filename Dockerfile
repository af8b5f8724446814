FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q -Dmaven.test.skip -Dpackage.format=tar -pl cluster-node -am package \
    && mkdir /opt/dunlin \
    && tar -C /opt/dunlin --strip-components=1 -xf target/dunlin-*.tar

# A JDK and not a JRE, for jcmd and the flight recorder's tools.
FROM eclipse-temurin:25-jdk
WORKDIR /opt/dunlin
COPY --from=build /opt/dunlin .

# The archive of classes fits only the JVM that made it, so it is made in this stage.
RUN bin/dunlin prepare \
    && install -d -o 10001 -g 10001 /var/lib/dunlin

# What the node tells its cluster, which prefers the newest. Empty means the version in pom.xml.
ARG VERSION=
ENV DUNLIN_APP_VERSION=$VERSION \
    DUNLIN_DATA=/var/lib/dunlin \
    DUNLIN_HOST=0.0.0.0 \
    PATH=/opt/dunlin/bin:$PATH

# A number, since Kubernetes cannot tell from a name that the user is not root.
USER 10001:10001
EXPOSE 6379 8080 7626 17355
ENTRYPOINT ["/opt/dunlin/bin/dunlin"]
CMD ["serve"]
