# shellcheck shell=bash disable=SC2034
# What the launcher and the spark-submit wrapper share. The caller sets $root to the checkout or the unpacked archive.
: "${root:?}"

fail() {
    echo "warpbridge: $*" >&2
    exit 1
}

# Sets $java, and $lib to the folder with warpbridge.jar. In a checkout, builds that if a source is newer.
find_jars() {
    java=${JAVA_HOME:+$JAVA_HOME/bin/}java
    command -v "$java" >/dev/null ||
        fail "there is no Java in ${JAVA_HOME:-the PATH}. Install Java 17 or later, or point JAVA_HOME at one."
    if [[ ! -f $root/pom.xml ]]; then
        lib=$root/lib
        [[ -f $lib/warpbridge.jar ]] || fail "$lib/warpbridge.jar is missing. Unpack the archive again."
        return
    fi
    lib=$root/spark-job/target
    # Build.java asks the same, but takes a second to start.
    if [[ -f $lib/building || ! -f $lib/warpbridge.jar ||
        -n $(find "$root"/{.,core,spark-job}/pom.xml "$root"/{core,spark-job}/src "$root"/r/R/{density,objects,protocol}.R \
            -path "$root/*/src/test" -prune -o -newer "$lib/warpbridge.jar" -print -quit) ]]; then
        "$java" "$root/spark-job/src/build/java/Build.java" "$root" </dev/null >&2 ||
            fail "the job was not built. That takes a JDK of version 17 or later; this Java is $(command -v "$java")."
    fi
}

# Sets $command to the words that start the job, before its arguments. It fails if Java is too old.
java_command() {
    local words word
    words=$("$java" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp "$lib/warpbridge.jar" warpbridge.launcher.Launcher \
        print "$root" "$@" </dev/null)
    command=()
    while IFS= read -r word; do
        command+=("$word")
    done <<<"$words"
}

# Java 17 cannot open a file with an accent in its name under the C locale.
use_utf8() {
    case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
        C | POSIX) [[ $OSTYPE == darwin* ]] || export LC_ALL=C.UTF-8 ;;
    esac
}

# Becomes the command, so that signals reach it. No flag turns off the JVM's line about the vector module.
exec_quietly() {
    exec "$@" 2> >(
        trap '' INT TERM
        LC_ALL=C exec grep --line-buffered -a -v '^WARNING: Using incubator modules' >&2
    )
}
