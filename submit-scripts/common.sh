# shellcheck shell=bash disable=SC2034
# What the launcher and the spark-submit wrapper share. The caller sets $root to the checkout or the unpacked archive.
: "${root:?}"

fail() {
    echo "warpbridge: $*" >&2
    exit 1
}

# Sets $java, $java_binary without links, $java_version such as 17, and $java_release with the whole version.
find_java() {
    local need="Install a JDK of version 17 or later, or point JAVA_HOME at one." found="" release line
    if [[ -n ${JAVA_HOME:-} ]]; then
        java=$JAVA_HOME/bin/java
        [[ -x $java ]] || fail "there is no Java in JAVA_HOME ($JAVA_HOME). $need"
    else
        java=$(command -v java) || fail "Java was not found. $need"
    fi
    # The release file saves starting a JVM to ask.
    java_binary=$(readlink -f "$java")
    release=${java_binary%/bin/java}/release
    if [[ -f $release ]]; then
        while read -r line; do
            [[ $line != JAVA_VERSION=* ]] || found=$line
        done <"$release"
    fi
    [[ -n $found ]] || found=$("$java" -version 2>&1) || fail "$java does not run. $need"
    [[ $found =~ \"(1\.)?([0-9]+) ]] || fail "$java does not say its version. $need"
    java_release=$found
    java_version=${BASH_REMATCH[2]}
    ((java_version >= 17)) || fail "Java $java_version at $java is too old. $need"
}

# Sets $lib to the folder with warpbridge.jar and spark/. In a checkout, builds them if a source is newer.
find_jars() {
    if [[ ! -f $root/pom.xml ]]; then
        lib=$root/lib
        [[ -f $lib/warpbridge.jar ]] || fail "$lib/warpbridge.jar is missing. Unpack the archive again."
        return
    fi
    lib=$root/spark-job/target
    if [[ -L $lib/build.lock ]] || is_stale; then
        build
    fi
}

is_stale() {
    [[ ! -f $lib/warpbridge.jar ]] ||
        [[ -n $(find "$root"/{.,core,spark-job}/pom.xml "$root"/{core,spark-job}/src \
            -path "$root/*/src/test" -prune -o -newer "$lib/warpbridge.jar" -print -quit) ]]
}

# One launcher builds and the others wait. The lock is a link to the builder's process id: it is made in one step on
# every system, and shows whether the builder has died.
build() {
    local lock=$lib/build.lock holder
    mkdir -p "$lib" 2>/dev/null || true
    [[ -w $lib ]] || fail "cannot build in $lib. Use a checkout that you may write to."
    until ln -s "$$" "$lock" 2>/dev/null; do
        if holder=$(readlink "$lock") && ! kill -0 "$holder" 2>/dev/null && [[ ! -d /proc/$holder ]]; then
            # Its jar may be half written.
            [[ $(readlink "$lock") != "$holder" ]] || rm -f "$lib/warpbridge.jar" "$lock"
        fi
        sleep 0.3
    done
    if is_stale; then
        echo "warpbridge: building, as this is the first run or a source has changed" >&2
        touch "$lib/build.start"
        if ! command -v mvn >/dev/null; then
            rm -f "$lock"
            fail "Maven was not found. Install it, or use the archive, which needs no build."
        elif ! (cd "$root" && mvn -B -q -pl spark-job -am package -Dmaven.test.skip -Dassembly.skipAssembly) \
            </dev/null >"$lib/build.log" 2>&1; then
            rm -f "$lib/warpbridge.jar" "$lock"
            tail -n 30 "$lib/build.log" >&2
            fail "the build failed. Its log is $lib/build.log."
        fi
        # A source that was saved during the build must count as newer than the jar.
        touch -r "$lib/build.start" "$lib/warpbridge.jar"
    fi
    rm -f "$lock"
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
