# shellcheck shell=bash
# Installs what the tests need: Debian packages on the system, and the rest under .tools. Source it from the top folder.

tools=$PWD/.tools

install_debian() {
    local package missing=() as_root=()
    command -v dpkg-query >/dev/null || { echo "Not Debian: install these yourself if a test asks: $*" >&2 && return; }
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
}

# install_venv NAME REQUIREMENTS [PYTHON]: a virtual environment at .tools/NAME, made again when the requirements change.
install_venv() {
    local venv=$tools/$1 wanted=$2
    [[ ! -f $venv/installed.txt || $(<"$venv/installed.txt") != "$wanted" ]] || return 0
    echo "Installing .tools/$1"
    if [[ ! -x $tools/uv/bin/uv ]]; then
        python3 -m venv "$tools/uv"
        "$tools/uv/bin/pip" install -q --disable-pip-version-check uv
    fi
    "$tools/uv/bin/uv" venv -q --allow-existing --seed --python "${3:-$tools/uv/bin/python}" "$venv"
    "$tools/uv/bin/uv" pip install -q --python "$venv/bin/python" -r - <<<"$wanted"
    echo "$wanted" >"$venv/installed.txt"
}

install_python() {
    install_venv venv "$(<scripts/requirements-test.txt)"
    export WARPBRIDGE_PYTHON=$tools/venv/bin/python
}

# install_conda NAME PACKAGE...: packages from conda-forge at .tools/NAME, made again when the list changes.
install_conda() {
    local prefix=$tools/$1 client
    shift
    [[ ! -f $prefix/installed.txt || $(<"$prefix/installed.txt") != "$*" ]] || return 0
    client=$(command -v micromamba || command -v mamba || command -v conda) ||
        { echo "Install micromamba, mamba or conda: the tests need $* from conda-forge." >&2 && return 1; }
    echo "Installing $*"
    rm -rf "$prefix"
    "$client" create -q -y -p "$prefix" --override-channels -c conda-forge "$@" >/dev/null
    echo "$*" >"$prefix/installed.txt"
}

# Exports CMDSTAN. One that is already set is kept, and then nothing comes from conda-forge.
install_cmdstan() {
    install_debian g++ make
    [[ -n ${CMDSTAN:-} ]] || use_cmdstan 2.39.0 cmdstan
}

# use_cmdstan VERSION NAME: installs that CmdStan at .tools/NAME, and exports CMDSTAN.
use_cmdstan() {
    # Its TBB may want a newer C++ library than the system's linker has, and finds its own when it is run.
    local flag=LDFLAGS+=-Wl,--allow-shlib-undefined
    install_conda "$2" "cmdstan=$1"
    export CMDSTAN=$tools/$2/bin/cmdstan
    grep -qsxF "$flag" "$CMDSTAN/make/local" || sed -i "\$a $flag" "$CMDSTAN/make/local"
}

# PySpark is a whole Spark distribution: 3.5 with Scala 2.12, and 4 with Scala 2.13.
install_spark() {
    case $1 in
        3.5) install_venv spark-3.5 pyspark==3.5.10 ;;
        4) install_venv spark-4 pyspark==4.3.0 ;;
    esac
}

spark_home() {
    echo "$tools/spark-$1"/lib/python*/site-packages/pyspark
}

install_airflow() {
    install_venv airflow $'apache-airflow==3.3.2\napache-airflow-providers-apache-spark==6.3.4'
}

# install_jars NAME ARTIFACT...: Maven artifacts, without their dependencies, in .tools/NAME.
install_jars() {
    local folder=$tools/$1 artifact
    for artifact in "${@:2}"; do
        [[ -f $folder/$(cut -d: -f2,3 <<<"$artifact" | tr : -).jar ]] ||
            mvn -B -q -N org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy "-Dartifact=$artifact" \
                "-DoutputDirectory=$folder"
    done
}

# The version of Spark 3.5's Hadoop client, whose jars it runs on. It calls JUnit 4 as it starts.
install_mini_hdfs() {
    install_jars mini-hdfs org.apache.hadoop:hadoop-client-minicluster:3.3.4 junit:junit:4.13.2
}

install_mini_yarn() {
    install_mini_hdfs
    install_jars mini-yarn org.bouncycastle:bc{prov,pkix,util}-jdk15on:1.70
}

install_s3() {
    install_venv s3 'moto[server]==5.2.7'
    install_jars s3a org.apache.hadoop:hadoop-aws:3.3.4 com.amazonaws:aws-java-sdk-bundle:1.12.262
}

install_kubernetes() {
    install_debian openssl
    install_conda kubernetes kubernetes-server etcd
}
