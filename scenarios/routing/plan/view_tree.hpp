#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace fedsim {

/// A link is out in one view and not in the one before, or the other way round.
struct LinkFlip {
  std::uint32_t view = 0;
  std::uint32_t link = 0;
  bool is_dead = false;
};

/// All views in a row, in which neighbours differ little. In the first, no link is out.
struct ViewTour {
  std::vector<std::uint32_t> places;  // By a view's number in the tree.
  std::vector<LinkFlip> flips;        // In order. Their views are places.
};

/// Numbers the views, or sets of dead links, that come up while links flip. Each is kept as its
/// difference from the one that it first followed, so no work depends on how many links are out.
class ViewTree {
 public:
  ViewTree() : views_(1), numbers_{{0, 0}} {}

  /// Takes the link out, or puts it back. At first none is out.
  void flip(std::uint32_t link);
  /// The number of the view that the flips so far have made.
  [[nodiscard]] std::uint32_t present_view();
  /// Goes along each branch twice at most.
  [[nodiscard]] ViewTour tour() const;

 private:
  struct View {
    std::vector<std::uint32_t> flips;  // From its parent.
    std::vector<std::uint32_t> children;
  };

  std::vector<View> views_;
  std::unordered_map<std::uint64_t, std::uint32_t> numbers_;  // By fingerprint.
  std::uint64_t fingerprint_ = 0;
  std::uint32_t last_view_ = 0;
  std::vector<std::uint32_t> flips_;  // Since then.
};

}  // namespace fedsim
