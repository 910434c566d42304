<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.mimflow</groupId>
    <artifactId>mimflow-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>mimflow-plugin</artifactId>
  <description>The mimetic element, its spaces, and the Darcy solver.</description>
  <dependencies>
    <dependency>
      <groupId>org.mimflow</groupId>
      <artifactId>mimflow-meshes</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.googlecode.matrix-toolkits-java</groupId>
      <artifactId>mtj</artifactId>
      <version>1.0.4</version>
      <exclusions>
        <!-- Native BLAS builds that no longer load; the Java one below serves. -->
        <exclusion>
          <groupId>com.github.fommil.netlib</groupId>
          <artifactId>all</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.github.fommil.netlib</groupId>
      <artifactId>core</artifactId>
      <version>1.1.2</version>
    </dependency>
  </dependencies>
</project>
