package org.cinchona.spark.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.util.Iterator;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.cinchona.runtime.internal.ensemble.Cluster;
import org.cinchona.runtime.internal.request.Compiled;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.setup.Setup;

/** A Spark application whose executors hold one compiled model. */
public final class SparkCluster implements Cluster {
  private static final String LOOPBACK = "127.0.0.1";

  private final JavaSparkContext context;
  private final Broadcast<Compiled> model;

  /** Connects to a master. What spark-submit or a system property has set is left as it is. */
  public SparkCluster(String master, Compiled compiled) throws URISyntaxException {
    boolean submitted = System.getProperty("SPARK_SUBMIT") != null;
    if (!submitted) {
      System.getProperties()
          .putIfAbsent(
              "log4j2.configurationFile",
              "classpath:org/cinchona/spark/internal/log4j2.properties");
    }
    SparkConf settings =
        new SparkConf()
            .setMaster(master)
            .setIfMissing("spark.app.name", "cinchona")
            .setIfMissing("spark.ui.showConsoleProgress", "false");
    // The driver keeps a record of each task, which would grow with the runs.
    Stream.of("Jobs", "Stages", "Tasks")
        .forEach(kind -> settings.setIfMissing("spark.ui.retained" + kind, "20"));
    if (master.matches("local.*|spark://(127\\.0\\.0\\.1|localhost):.*")) {
      settings
          .setIfMissing("spark.driver.bindAddress", LOOPBACK)
          .setIfMissing("spark.driver.host", LOOPBACK);
    }
    if (!submitted) {
      settings.setIfMissing("spark.ui.enabled", "false");
    }
    context = new JavaSparkContext(settings);
    if (!context.isLocal() && !submitted) {
      context.addJar(
          SparkCluster.class
              .getProtectionDomain()
              .getCodeSource()
              .getLocation()
              .toURI()
              .toString());
    }
    model = context.broadcast(compiled);
  }

  @Override
  public Workers workers() {
    return new SparkWorkers(context, model);
  }

  @Override
  public long writeParquet(Iterator<Setup> setups, String folder, String record) {
    try (Workers workers = workers()) {
      return new ParquetFolder(folder, context.hadoopConfiguration())
          .write(setups, workers, record);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    context.close();
  }
}
