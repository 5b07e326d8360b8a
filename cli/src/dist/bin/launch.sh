# Starts Java on Cinchona's jar. Both Unix launchers source this file.

# Java 17 decodes file names by the locale, and cannot read accents in a plain ASCII one.
case $(locale charmap 2>/dev/null) in
  ANSI_X3.4-1968 | US-ASCII | '') export LC_ALL=C.UTF-8 ;;
esac

# launch JAR FOLDER ARGUMENT... keeps an archive of loaded classes in FOLDER, for a quicker start.
launch() {
  local jar=$1 folder=$2 java=java
  shift 2
  if [ -n "${JAVA_HOME:-}" ]; then java=$JAVA_HOME/bin/java; fi
  if ! command -v "$java" >/dev/null; then
    echo "cinchona: cannot find Java; install Java 17 or later, or set JAVA_HOME" >&2
    exit 1
  fi
  local flags=(-Xlog:disable -XX:-UsePerfData -Xshare:auto)
  # A short command ends before the optimising compiler pays, so let that start a little later.
  flags+=(-XX:Tier4InvocationThreshold=15000 -XX:Tier4MinInvocationThreshold=2000
    -XX:Tier4CompileThreshold=40000 -XX:Tier4BackEdgeThreshold=120000)
  case "${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" in
    *+Use*GC*) ;;
    *) flags+=(-XX:+UseSerialGC) ;;
  esac
  if [ -t 2 ]; then flags+=(-Dcinchona.terminal=true); fi

  # The stamp records a try, so that a Java without class data sharing is asked only once.
  local archive=$folder/cinchona.jsa stamp=$folder/cinchona.stamp
  if [ ! "$stamp" -nt "$jar" ] && mkdir -p "$folder" 2>/dev/null && [ -w "$folder" ]; then
    {
      "$java" "${flags[@]}" -Xshare:off "-XX:DumpLoadedClassList=$archive.$$.list" -cp "$jar" \
        org.cinchona.cli.internal.ClassListWarmUp &&
        "$java" "${flags[@]}" -Xshare:dump "-XX:SharedClassListFile=$archive.$$.list" \
          "-XX:SharedArchiveFile=$archive.$$" -cp "$jar" &&
        mv -f "$archive.$$" "$archive"
    } </dev/null >/dev/null 2>&1 || rm -f "$archive"
    rm -f "$archive.$$" "$archive.$$.list"
    touch "$stamp"
  fi
  if [ -f "$archive" ]; then flags+=("-XX:SharedArchiveFile=$archive"); fi

  # JAVA_OPTS holds several words, so it is not quoted.
  exec "$java" "${flags[@]}" ${JAVA_OPTS:-} -cp "$jar" org.cinchona.cli.internal.Main "$@"
}
