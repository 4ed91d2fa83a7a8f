# shellcheck shell=bash
# Set-up steps shared by ./quickstart, tests/run and .ci/run. Source it from the project's root.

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

# Installs what the build needs, and configures ./build with the given CMake options.
configure() {
  install_packages g++ cmake ninja-build pkg-config cppzmq-dev doctest-dev \
    libboost-iostreams-dev libboost-program-options-dev libcereal-dev libfmt-dev libmetis-dev \
    libpugixml-dev libre2-dev libseccomp-dev libtbb-dev libyaml-cpp-dev libzmq3-dev \
    nlohmann-json3-dev node-d3
  cmake -S . -B build -G Ninja --log-level=WARNING "$@"
}

# Builds a target. A compiler takes a folder at a time and much memory, so one runs per core.
build() {
  cmake --build build --parallel "$(nproc)" --target "$1"
}
