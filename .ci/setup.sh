# shellcheck shell=bash
# Set-up steps shared by ./quickstart, tests/run and .ci/run. Source it from the project's root.

build_folder=build

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system; assuming the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then
    return
  fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive bash .ci/without_services \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# Installs what the build needs, and configures the build folder with the given CMake options.
configure() {
  install_packages g++ cmake ninja-build pkg-config cppzmq-dev doctest-dev \
    libboost-iostreams-dev libboost-program-options-dev libcereal-dev libfmt-dev libmetis-dev \
    libpugixml-dev libre2-dev libseccomp-dev libtbb-dev libyaml-cpp-dev libzmq3-dev \
    nlohmann-json3-dev node-d3
  cmake -S . -B "$build_folder" -G Ninja --log-level=WARNING "$@"
}

# The tests have a build of their own, which asserts the engine's invariants.
configure_for_tests() {
  build_folder=build/checked
  configure --preset checked "$@"
}

# Builds a target. A compiler takes a library at a time and much memory, so one runs per core.
build() {
  cmake --build "$build_folder" --parallel "$(nproc)" --target "$1"
}
