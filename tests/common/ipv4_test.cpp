#include "common/net/ipv4.hpp"

#include <doctest/doctest.h>

#include <map>

#include "common/net/prefix_map.hpp"
#include "common/random/random_stream.hpp"
#include "common/wire/wire.hpp"

namespace fedsim {

TEST_CASE("addresses and prefixes are read strictly") {
  CHECK(parse_address("10.1.2.255") == Address{0x0a0102ff});
  CHECK(parse_prefix("10.1.2.3/16") == Prefix{Address{0x0a010000}, 16});
  CHECK(parse_prefix("10.1.2.3/0") == Prefix{});
  CHECK(format_prefix({Address{0xc0a80001}, 32}) == "192.168.0.1/32");
  for (const char* bad : {"10.0.0.0", "10.0.0/8", "10.0.0.256/8", "10.0.0.0/33", "10.0.0.0/",
                          "10.0.0.0/-1", "10.0.0.0/8x", "::/0"}) {
    CHECK_FALSE(parse_prefix(bad));
  }
}

TEST_CASE("a prefix map finds what a search of every prefix finds") {
  RandomStream draws(1, 0, Purpose::kTest);
  const auto draw_address = [&] {
    return Address{static_cast<std::uint32_t>(draws.bits()) & 0xf0c00003};
  };
  PrefixMap<int> map;
  std::map<Prefix, int> all;
  for (int value = 1; value <= 200; ++value) {
    const Prefix prefix = Prefix::around(draw_address(), static_cast<unsigned>(draws.below(33)));
    map[prefix] = all[prefix] = value;
    if (draws.below(3) == 0) {
      const auto gone = std::next(all.begin(), static_cast<int>(draws.below(all.size())));
      map.erase(gone->first);
      CHECK(map.find(gone->first) == nullptr);
      all.erase(gone);
    }
    if (value % 50 == 0) {
      map = from_wire<PrefixMap<int>>(to_wire(map));
    }
    CHECK(map.size() == all.size());
    CHECK(std::ranges::equal(map.prefixes(), all, [&map](Prefix each, const auto& entry) {
      return each == entry.first && *map.find(each) == entry.second;
    }));

    const Address address = draw_address();
    int expected = 0;
    for (const auto& [each, its_value] : all) {  // Of those that hold it, longer ones come later.
      expected = each.contains(address) && its_value % 3 != 0 ? its_value : expected;
    }
    const int* found = map.match(address, [](int each) { return each % 3 != 0; });
    CHECK((found != nullptr ? *found : 0) == expected);
  }
}

}  // namespace fedsim
