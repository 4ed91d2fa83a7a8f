#include <doctest/doctest.h>

#include <algorithm>
#include <vector>

#include "common/random/random_stream.hpp"
#include "common/wire/wire.hpp"
#include "domain_sim/tcp/range_set.hpp"

namespace fedsim::testing {
namespace {

/// A flag for each number.
struct PlainRangeSet {
  std::vector<char> has;

  [[nodiscard]] std::uint64_t next(std::uint64_t from, bool is_in) const {
    return std::find(has.begin() + from, has.end(), is_in) - has.begin();
  }
  [[nodiscard]] RangeSet::Range range_at(std::uint64_t number) const {
    std::uint64_t begin = number;
    while (begin > 0 && has[begin - 1] != 0) {
      --begin;
    }
    return has[number] != 0 ? RangeSet::Range{begin, next(number, false)} : RangeSet::Range{};
  }
  [[nodiscard]] std::uint64_t count_in(RangeSet::Range range) const {
    return std::count(has.begin() + range.begin, has.begin() + range.end, true);
  }
  [[nodiscard]] std::vector<RangeSet::Range> ranges() const {
    std::vector<RangeSet::Range> all;
    for (auto begin = next(0, true); begin < has.size(); begin = next(all.back().end, true)) {
      all.push_back({begin, next(begin, false)});
    }
    return all;
  }
};

TEST_CASE("a range set answers as a flag for each number does, over many blocks") {
  constexpr std::uint64_t kNumbers = 3000;
  std::size_t most_ranges = 0;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    RangeSet set;
    PlainRangeSet plain{std::vector<char>(2 * kNumbers)};
    for (int step = 0; step < 1200; ++step) {
      const std::uint64_t begin = random.below(kNumbers);
      const std::uint64_t kind = random.below(400);
      if (kind == 0) {
        set.erase_below(begin);
        std::fill_n(plain.has.begin(), begin, false);
      } else {
        const std::uint64_t length = 1 + random.below(kind == 1 ? kNumbers / 2 : 2);
        std::fill_n(plain.has.begin() + begin, length, true);
        REQUIRE(set.insert({begin, begin + length}) == plain.range_at(begin));
      }
      if (step % 100 == 0) {
        set = from_wire<RangeSet>(to_wire(set));
      }

      const std::uint64_t number = random.below(kNumbers);
      const RangeSet::Range asked{number, number + random.below(kNumbers)};
      REQUIRE(set.size() == plain.count_in({0, plain.has.size()}));
      REQUIRE(set.empty() == (set.size() == 0));
      REQUIRE(set.count_in(asked) == plain.count_in(asked));
      REQUIRE(set.range_at(number) == plain.range_at(number));
      const std::uint64_t gap = plain.next(number, false);
      REQUIRE(set.gap_from(number, plain.has.size()) ==
              RangeSet::Range{gap, plain.next(gap, true)});
      const std::vector<RangeSet::Range> all = plain.ranges();
      const std::size_t above = random.below(all.size() + 1);
      REQUIRE(set.from_top(above) ==
              (above < all.size() ? all[all.size() - 1 - above] : RangeSet::Range{}));
      most_ranges = std::max(most_ranges, all.size());
    }
  }
  CHECK(most_ranges > 4 * RangeSet::kLongestBlock);
}

}  // namespace
}  // namespace fedsim::testing
