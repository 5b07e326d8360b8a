package org.cinchona.maven.internal;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Generates a Java class, for the tests alone, for each model in src/test/cinchona. */
@Mojo(
    name = "generate-test",
    defaultPhase = LifecyclePhase.GENERATE_TEST_SOURCES,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the fields in.
public final class GenerateTestMojo extends GeneratingMojo {
  /** The folder of the tests' models. Its subfolders become packages. */
  @Parameter(defaultValue = "${project.basedir}/src/test/cinchona")
  private File testSourceDirectory;

  /** The folder for the generated sources. */
  @Parameter(defaultValue = "${project.build.directory}/generated-test-sources/cinchona")
  private File testOutputDirectory;

  @Override
  File sourceFolder() {
    return testSourceDirectory;
  }

  @Override
  List<String> classPath() throws DependencyResolutionRequiredException {
    return project.getTestClasspathElements();
  }

  @Override
  Folders prepare() {
    project.addTestCompileSourceRoot(testOutputDirectory.getPath());
    return new Folders(
        testOutputDirectory.toPath(), Path.of(project.getBuild().getTestOutputDirectory()));
  }
}
