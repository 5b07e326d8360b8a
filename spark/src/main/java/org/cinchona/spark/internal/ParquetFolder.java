package org.cinchona.spark.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Spliterators;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;
import org.apache.spark.SerializableWritable;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * A folder into which executors write runs, with the columns of runs.csv. No run passes the driver.
 */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class ParquetFolder implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A file holds about so many values at most. A scenario has at least so many files. */
  private static final long VALUES = 4_000_000;

  private static final int FILES = 64;
  private static final int LEAST_RUNS = 100;

  private final String folder;
  private final SerializableWritable<Configuration> hadoop;

  ParquetFolder(String name, Configuration settings) throws IOException {
    folder = new Path(name).getFileSystem(settings).makeQualified(new Path(name)).toString();
    hadoop = new SerializableWritable<>(settings);
  }

  /** A local disk needs no checksum files beside the results. */
  private FileSystem files() throws IOException {
    FileSystem files = new Path(folder).getFileSystem(hadoop.value());
    return files instanceof LocalFileSystem local ? local.getRaw() : files;
  }

  /** Returns the number of files. _SUCCESS is written last. */
  long write(Iterator<Setup> setups, Workers workers, String record) throws IOException {
    if (files().exists(new Path(folder))) {
      throw new FileAlreadyExistsException(folder);
    }
    Path partial = new Path(folder, "_temporary");
    files().mkdirs(partial);
    AtomicLong count = new AtomicLong();
    workers.forEach(parts(setups), done -> count.incrementAndGet());
    files().delete(partial, true);
    for (Map.Entry<String, String> note :
        List.of(Map.entry("_run.json", record), Map.entry("_SUCCESS", ""))) {
      try (OutputStream out = files().create(new Path(folder, note.getKey()))) {
        out.write(note.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return count.get();
  }

  private Iterator<Work<Boolean>> parts(Iterator<Setup> setups) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(setups, 0), false)
        .flatMap(
            setup -> {
              Options options = setup.options();
              long values =
                  Math.round(options.until() / options.every() + 2)
                      * (setup.model().tables().outputs().size() + 3);
              int each =
                  (int)
                      Math.max(
                          1,
                          Math.min(VALUES / values, Math.max(LEAST_RUNS, options.runs() / FILES)));
              RunSpecification order = setup.request().specification();
              long end = (long) setup.firstRun() + options.runs();
              return LongStream.iterate(
                      setup.firstRun(), first -> first < end, first -> first + each)
                  .<Work<Boolean>>mapToObj(
                      first ->
                          model ->
                              writePart(
                                  new Setup(order.request(model)),
                                  order.scenario(),
                                  (int) first,
                                  (int) Math.min(each, end - first)));
            })
        .iterator();
  }

  private static MessageType schema(Setup setup) {
    Types.MessageTypeBuilder columns = Types.buildMessage();
    columns
        .required(PrimitiveTypeName.BINARY)
        .as(LogicalTypeAnnotation.stringType())
        .named("scenario");
    columns.required(PrimitiveTypeName.INT32).named("run");
    columns.required(PrimitiveTypeName.DOUBLE).named("time");
    if (setup.options().calendar() != null) {
      columns
          .required(PrimitiveTypeName.BINARY)
          .as(LogicalTypeAnnotation.stringType())
          .named("period");
    }
    setup
        .model()
        .tables()
        .outputNames()
        .forEach(name -> columns.required(PrimitiveTypeName.DOUBLE).named(name));
    return columns.named("runs");
  }

  /** A file is renamed into place when it is whole, so a task that is tried again does no harm. */
  private boolean writePart(Setup setup, int scenario, int first, int count) {
    MessageType schema = schema(setup);
    Path partial = new Path(folder, "_temporary/" + UUID.randomUUID());
    Path whole =
        new Path(
            folder, String.format(Locale.ROOT, "part-%04d-%010d.parquet", scenario + 1, first));
    Recorder recorder = new Recorder(setup);
    try {
      try (ParquetWriter<Group> out =
          ExampleParquetWriter.builder(partial)
              .withConf(hadoop.value())
              .withType(schema)
              .withRowGroupSize(32L << 20)
              .withCompressionCodec(CompressionCodecName.SNAPPY)
              .build()) {
        for (int i = 0; i < count; i++) {
          Trajectory run = recorder.record(first + i);
          for (int row = 0; row < run.times().length; row++) {
            Group line =
                new SimpleGroup(schema)
                    .append("scenario", setup.scenarioName())
                    .append("run", run.run())
                    .append("time", run.times()[row]);
            if (!setup.periods().isEmpty()) {
              line.append("period", setup.periods().get(row));
            }
            for (int column = 0; column < run.columns(); column++) {
              line.add(schema.getFieldCount() - run.columns() + column, run.at(row, column));
            }
            out.write(line);
          }
        }
      }
      if (!files().rename(partial, whole) && !files().exists(whole)) {
        throw new IOException("cannot create " + whole);
      }
      return true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
