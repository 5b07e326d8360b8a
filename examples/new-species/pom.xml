<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>study</groupId>
  <artifactId>new-species</artifactId>
  <version>1.0-SNAPSHOT</version>

  <properties>
    <cinchona.version>0.2.0</cinchona.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <exec.mainClass>study.Main</exec.mainClass>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-runtime</artifactId>
      <version>${cinchona.version}</version>
    </dependency>
    <dependency>
      <groupId>org.cinchona</groupId>
      <artifactId>cinchona-models</artifactId>
      <version>${cinchona.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.cinchona</groupId>
        <artifactId>cinchona-maven-plugin</artifactId>
        <version>${cinchona.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>generate</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
    </plugins>
  </build>
</project>
