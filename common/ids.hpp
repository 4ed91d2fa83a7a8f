#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace fedsim {

// Ids are positions in the scenario's lists, and mean the same in every process.
enum class NodeId : std::uint32_t {};
enum class FlowId : std::uint32_t {};
enum class DomainId : std::uint32_t {};
/// One direction of a link: twice the link's position, plus one for the way from `b` to `a`.
enum class ArcId : std::uint32_t {};

template <class Id>
requires std::is_enum_v<Id>
[[nodiscard]] constexpr std::uint32_t index(Id id) {
  return static_cast<std::uint32_t>(id);
}

template <class Id>
[[nodiscard]] constexpr Id id_at(std::size_t position) {
  return static_cast<Id>(position);
}

[[nodiscard]] constexpr ArcId arc_of(std::size_t link, bool from_b) {
  return id_at<ArcId>(2 * link + (from_b ? 1 : 0));
}

[[nodiscard]] constexpr std::size_t link_of(ArcId arc) {
  return index(arc) / 2;
}

[[nodiscard]] constexpr ArcId opposite(ArcId arc) {
  return id_at<ArcId>(index(arc) ^ 1U);
}

}  // namespace fedsim
