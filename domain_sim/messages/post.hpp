#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <string_view>

#include "common/errors/errors.hpp"

namespace fedsim {

// A post is an encoded message with a label at its end, so that it can be passed on unread.

inline constexpr std::uint32_t kToCoordinator = std::numeric_limits<std::uint32_t>::max();

enum class PostKind : std::uint32_t {
  kRequest,    // A Request.
  kWindow,     // A PeerMessage.
  kBatches,    // A BatchBundle.
  kPayloads,   // Payloads.
  kDismissal,  // No content: the run is over, whatever the worker is waiting for.
  kReport,     // A WorkerMessage.
};

struct PostLabel {
  std::uint32_t to = kToCoordinator;  // Or a worker.
  PostKind kind = PostKind::kReport;
  std::uint32_t from = 0;  // The worker, if it is from one.
};

[[nodiscard]] inline std::string make_post(PostLabel label, std::string content) {
  content.append(reinterpret_cast<const char*>(&label), sizeof label);
  return content;
}

/// Throws RunError if there is no valid label.
[[nodiscard]] inline PostLabel label_of(std::string_view post) {
  PostLabel label;
  if (post.size() < sizeof label) {
    throw RunError("a message is cut off");
  }
  std::memcpy(&label, post.data() + post.size() - sizeof label, sizeof label);
  if (label.kind > PostKind::kReport ||
      (label.kind == PostKind::kReport) != (label.to == kToCoordinator)) {
    throw RunError("a message is garbled: it has no valid label");
  }
  return label;
}

[[nodiscard]] inline std::string_view content_of(std::string_view post) {
  return post.substr(0, post.size() - sizeof(PostLabel));
}

/// Where a worker listens. The process that started it listens at `crew`.
[[nodiscard]] inline std::string worker_endpoint(const std::string& crew, std::uint32_t worker) {
  return crew + "-" + std::to_string(worker);
}

}  // namespace fedsim
