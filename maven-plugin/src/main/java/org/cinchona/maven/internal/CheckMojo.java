package org.cinchona.maven.internal;

import java.io.File;
import java.io.IOException;
import java.util.List;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.cinchona.compiler.internal.Explanation;

/** Checks the models in src/main/cinchona, and writes nothing. */
@Mojo(
    name = "check",
    defaultPhase = LifecyclePhase.VALIDATE,
    requiresDependencyResolution = ResolutionScope.COMPILE,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the fields in.
public final class CheckMojo extends ModelMojo {
  /** The folder of the models. */
  @Parameter(defaultValue = "${project.basedir}/src/main/cinchona")
  private File sourceDirectory;

  @Override
  File sourceFolder() {
    return sourceDirectory;
  }

  @Override
  List<String> classPath() throws DependencyResolutionRequiredException {
    return project.getCompileClasspathElements();
  }

  @Override
  void process(List<String> files, ClassLoader library) throws IOException {
    for (String file : files) {
      compile(file, library)
          .ifPresent(
              model -> getLog().info(file + " is valid: " + Explanation.size(model.expanded())));
    }
  }
}
