#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "common/transport/socket.hpp"

namespace fedsim {

/// Running workers, wherever they are. They end with this object.
class Crew {
 public:
  virtual ~Crew() = default;

  /// Takes a post for a worker that has reported at least once.
  virtual void send(std::string post) = 0;
  /// The next post that leaves the crew. It may return early with nothing. Posts between workers
  /// may depend on these calls to move.
  [[nodiscard]] virtual std::optional<Received> receive(std::chrono::milliseconds timeout) = 0;
};

}  // namespace fedsim
