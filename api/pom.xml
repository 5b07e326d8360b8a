<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.cinchona</groupId>
    <artifactId>cinchona-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>cinchona-api</artifactId>
  <description>All that a user can do, from Java: load a text, check, run, sweep, fit and store.</description>

  <dependencies>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-compiler</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-report</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-formats</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jdt</groupId>
      <artifactId>ecj</artifactId>
      <version>3.46.100</version>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>../docs</directory>
        <targetPath>org/cinchona/api/internal</targetPath>
        <includes>
          <include>errors.md</include>
        </includes>
      </resource>
      <resource>
        <!-- The model library, as text alone: its generated classes are not needed here. -->
        <directory>../models</directory>
        <targetPath>META-INF/cinchona</targetPath>
        <includes>
          <include>**/*.cin</include>
          <include>**/*.csv</include>
          <include>**/LICENSE.txt</include>
        </includes>
        <excludes>
          <exclude>src/**</exclude>
          <exclude>target/**</exclude>
        </excludes>
      </resource>
    </resources>
  </build>
</project>
