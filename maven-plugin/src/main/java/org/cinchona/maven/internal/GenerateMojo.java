package org.cinchona.maven.internal;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Generates a Java class for each model in src/main/cinchona. */
@Mojo(
    name = "generate",
    defaultPhase = LifecyclePhase.GENERATE_SOURCES,
    requiresDependencyResolution = ResolutionScope.COMPILE,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the fields in.
public final class GenerateMojo extends GeneratingMojo {
  /** The folder of the models. Its subfolders become packages. */
  @Parameter(defaultValue = "${project.basedir}/src/main/cinchona")
  private File sourceDirectory;

  /** The folder for the generated sources. */
  @Parameter(defaultValue = "${project.build.directory}/generated-sources/cinchona")
  private File outputDirectory;

  @Override
  File sourceFolder() {
    return sourceDirectory;
  }

  @Override
  List<String> classPath() throws DependencyResolutionRequiredException {
    return project.getCompileClasspathElements();
  }

  @Override
  Folders prepare() {
    project.addCompileSourceRoot(outputDirectory.getPath());
    return new Folders(outputDirectory.toPath(), Path.of(project.getBuild().getOutputDirectory()));
  }
}
