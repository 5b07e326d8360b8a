<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.cinchona</groupId>
    <artifactId>cinchona-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>cinchona-models</artifactId>
  <description>The library of models, as classes and as text to import.</description>

  <dependencies>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-runtime</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.cinchona</groupId>
        <artifactId>cinchona-maven-plugin</artifactId>
        <version>${project.version}</version>
        <configuration>
          <sourceDirectory>${project.basedir}</sourceDirectory>
          <packagePrefix>org.cinchona.models</packagePrefix>
          <excludes>
            <!-- These are run as text. Their classes would add a minute and 750 MB to a build. -->
            <exclude>imperial/**</exclude>
          </excludes>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>generate</goal>
              <goal>generate-test</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
