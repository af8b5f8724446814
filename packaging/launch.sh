# shellcheck shell=bash
# What ./dunlin and bin/dunlin share. A function's first argument is a folder with the layout of the tar.gz.

fail() {
  echo "dunlin: $*" >&2
  exit 1
}

is_jdk_25() {
  local version
  [[ -x $1/bin/java && -x $1/bin/javac && -r $1/release ]] || return 1
  version=$(sed -n 's/^JAVA_VERSION="\([0-9][0-9]*\).*/\1/p' "$1/release")
  ((${version:-0} >= 25))
}

# Sets JAVA_HOME.
choose_jdk() {
  local candidates=() usual java home
  [[ -z ${JAVA_HOME:-} ]] || candidates+=("$JAVA_HOME")
  while IFS= read -r java; do
    java=$(readlink -f "$java")
    candidates+=("${java%/*/*}")
  done < <(type -aP java)
  local defaults=/usr/lib/jvm:/usr/lib64/jvm:/usr/java:/opt/java:/opt:/Library/Java/JavaVirtualMachines
  defaults+=:/opt/homebrew/opt:/usr/local/opt:${HOME:-}/Library/Java/JavaVirtualMachines
  defaults+=:${HOME:-}/.sdkman/candidates/java:${HOME:-}/.jdks:${HOME:-}/.asdf/installs/java
  defaults+=:${HOME:-}/.local/share/mise/installs/java
  IFS=: read -ra usual <<<"${DUNLIN_JDK_FOLDERS:-$defaults}"
  for home in "${usual[@]}"; do
    candidates+=("$home"/* "$home"/*/Contents/Home "$home"/*/libexec/openjdk.jdk/Contents/Home)
  done
  for home in "${candidates[@]}"; do
    if is_jdk_25 "$home"; then
      JAVA_HOME=$(readlink -f "$home")
      export JAVA_HOME
      return
    fi
  done
  fail "found no JDK 25 or newer; install one (https://adoptium.net, apt install openjdk-25-jdk) or set JAVA_HOME to it"
}

# In a fixed order, which the archive depends on and the JVM's own wildcard does not promise.
class_path() {
  [[ $1 != *:* ]] || fail "Java cannot run from $1, because the path has a colon"
  local LC_ALL=C IFS=:
  local files=("$1"/lib/*.jar)
  echo "${files[*]}"
}

# Runs a node for a moment on free loopback ports, and keeps the classes that it loaded in a form that maps at once.
# The archive appears whole or not at all, and a JVM ignores one that was made by another JDK or from other jars.
archive_classes() (
  jars=$(class_path "$1") && work=$(mktemp -d "$1/lib/prepare.XXXXXX") || exit
  trap 'rm -rf "$work"' EXIT
  if "$JAVA_HOME/bin/java" "@$1/config/jvm.options" "-XX:ArchiveClassesAtExit=$work/classes.jsa" \
    -cp "$jars" dunlin.node.Rehearsal "$work/data" >"$work/log" 2>&1 && [[ -f $work/classes.jsa ]]; then
    mv -f "$work/classes.jsa" "$1/lib/"
  else
    tail -n 20 "$work/log" >&2
    exit 1
  fi
)

# Takes the folder, a flag for the JVM, and the user's arguments.
become_dunlin() {
  local options=("@$1/config/jvm.options" "$2") jars own
  jars=$(class_path "$1")
  # Naming an archive that is missing would turn off the JDK's own too.
  [[ ! -r $1/lib/classes.jsa ]] || options+=("-XX:SharedArchiveFile=$1/lib/classes.jsa" '-Xlog:cds*=off,aot*=off:stderr')
  shift 2
  # The JVM refuses two collectors, so one that was chosen in the environment stands.
  if [[ "${DUNLIN_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" != *-XX:+Use*GC* ]]; then
    if [[ ${1:-} != serve && ${1:-} != cluster ]]; then
      # A client holds a few batches, which must die young: the collector would let the old generation grow to the
      # heap's limit before it looked there.
      options+=(-XX:+UseSerialGC -Xmn48m -XX:SurvivorRatio=1 -XX:+NeverTenure)
    elif [[ $(unset OMP_NUM_THREADS OMP_THREAD_LIMIT && nproc 2>/dev/null || true) == [12] ]]; then
      # On so few cores G1's threads wait for each other, and its pauses are the longer. A cluster's nodes inherit this.
      options+=(-XX:+UseSerialGC)
    fi
  fi
  read -rd '' -a own <<<"${DUNLIN_JAVA_OPTS:-}" || true
  exec "$JAVA_HOME/bin/java" "${options[@]}" ${own[@]+"${own[@]}"} -cp "$jars" dunlin.node.Main "$@"
}
