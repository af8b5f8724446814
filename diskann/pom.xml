<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dunlin</groupId>
    <artifactId>dunlin</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>diskann</artifactId>
  <description>The engine: kernels, quantizers, the Vamana graph, exact scan, filters and the text index</description>

  <properties>
    <test.forks>2</test.forks>
  </properties>

  <dependencies>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-analysis-common</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>checks</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>kernels-at-128-bits</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>KernelsTest</test>
                  <argLine>${test.jvm.flags} -XX:MaxVectorSize=16</argLine>
                  <reportNameSuffix>128</reportNameSuffix>
                </configuration>
              </execution>
              <execution>
                <id>kernels-at-256-bits</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <test>KernelsTest</test>
                  <argLine>${test.jvm.flags} -XX:MaxVectorSize=32</argLine>
                  <reportNameSuffix>256</reportNameSuffix>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
