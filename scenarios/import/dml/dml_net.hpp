#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/units/bit_rate.hpp"
#include "scenarios/import/dml/dml_model.hpp"

namespace fedsim {

/// The most nets, nodes and links that a model may expand to, taken together.
inline constexpr double kMaxDmlParts = 3'000'000;

/// An `id`, or an `idrange` with both its ends.
struct DmlIds {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

struct DmlInterface {
  DmlIds ids;
  std::optional<BitRate> rate;
  std::optional<Time> latency;
  std::optional<std::uint32_t> buffer_bytes;
};

/// A router or host.
struct DmlMachine {
  DmlEntry source;
  DmlIds ids;
  bool is_host = false;
  std::map<std::uint64_t, DmlInterface> interfaces;  // By their last id.
};

struct DmlLink {
  struct Attachment {
    DmlEntry source;
    std::string machine;  // Counted from the net that holds the link, as in `0:1`.
    std::uint32_t port = 0;
  };
  std::vector<Attachment> attachments;  // At least two.
  std::optional<Time> delay;
};

/// A `Net` with its references resolved. Ranges and repeated subnets are not multiplied out, so its
/// size is known before the memory is spent.
struct DmlNet {
  DmlEntry source;
  DmlIds ids;
  bool is_as = false;
  std::vector<std::shared_ptr<const DmlNet>> subnets;
  std::vector<DmlMachine> machines;
  std::vector<DmlLink> links;
  double parts = 1;        // Of one copy, subnets included.
  std::size_t levels = 1;  // Of nets, this one included.
};

/// Reads the model's top-level net, which points into the model. Throws InputError.
[[nodiscard]] std::shared_ptr<const DmlNet> read_dml_net(DmlModel& model);

}  // namespace fedsim
