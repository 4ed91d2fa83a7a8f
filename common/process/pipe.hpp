#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "common/errors/errors.hpp"
#include "common/process/descriptor.hpp"

namespace fedsim {

/// Both ends are closed on `exec`.
struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw RunError("cannot make a pipe: " + system_error_text());
    }
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
  }

  Descriptor reader;
  Descriptor writer;
};

}  // namespace fedsim
