<?xml version="1.0" encoding="UTF-8"?>
<!-- The layout of the tar.gz, which is also that of the image and of each build of ./dunlin. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>package</id>
  <files>
    <file>
      <source>${project.basedir}/../packaging/dunlin</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.basedir}/../packaging/launch.sh</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <includes>
        <include>config/jvm.options</include>
        <include>docs/**</include>
        <include>clients/python/pyproject.toml</include>
        <include>clients/python/src/**/*.py</include>
        <include>clients/python/src/**/py.typed</include>
        <include>clients/java/pom.xml</include>
        <include>clients/java/src/main/**</include>
        <include>README.md</include>
        <include>LICENSE</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
  </fileSets>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>runtime</scope>
      <fileMode>0644</fileMode>
    </dependencySet>
  </dependencySets>
</assembly>
