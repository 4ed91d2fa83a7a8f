#include "common/wire/wire.hpp"

#include <doctest/doctest.h>

#include "common/ids.hpp"
#include "common/units/time.hpp"

namespace fedsim {
namespace {

struct WireSample {
  bool flag = false;
  NodeId node{};
  Time time{};
  std::optional<double> number;
  std::variant<int, std::string> either;
  std::vector<std::string> words;
  std::vector<std::array<std::uint16_t, 3>> records;

  friend bool operator==(const WireSample&, const WireSample&) = default;
  void serialize(auto& archive) {
    archive(flag, node, time, number, either, words);
    archive.flat(records);
  }
};

struct WireRecords {
  std::vector<std::uint64_t> records;

  void serialize(auto& archive) { archive.flat(records); }
};

enum class WireColour : std::uint8_t { kRed = 1, kGreen, kBlue };

struct WireBulky {
  std::optional<std::array<std::uint64_t, 1U << 13>> room;

  void serialize(auto& archive) { archive(room); }
};

struct WireChain {
  std::shared_ptr<const WireChain> next;

  void serialize(auto& archive) { archive(next); }
};

WireSample full_wire_sample() {
  return {true,
          NodeId{7},
          kNever,
          -0.25,
          "text",
          {"", std::string("a\0b", 3)},
          {{1, 2, 3}, {4, 5, 65535}}};
}

template <class Message>
void check_wire_refuses(const std::string& bytes, const char* cause) {
  CHECK_THROWS_WITH_AS(static_cast<void>(from_wire<Message>(bytes)), doctest::Contains(cause),
                       RunError);
}

}  // namespace

TEST_CASE("a message comes back from the wire as it was") {
  for (const WireSample& sample : {WireSample{}, full_wire_sample()}) {
    CHECK(from_wire<WireSample>(to_wire(sample)) == sample);
  }
}

TEST_CASE("a message is its version, and then its fields in little-endian order") {
  const std::string bytes = to_wire(std::pair<std::uint16_t, std::string>(0x0102, "hi"));
  CHECK(bytes.front() == static_cast<char>(kWireVersion));
  CHECK(bytes.substr(4) == std::string("\2\1\2\0\0\0\0\0\0\0hi", 12));
}

TEST_CASE("a message of another version is refused") {
  std::string bytes = to_wire(full_wire_sample());
  bytes.front() = 99;
  check_wire_refuses<WireSample>(bytes, "protocol version 99");
}

TEST_CASE("a message is refused if it is cut off anywhere, or too long") {
  const std::string bytes = to_wire(full_wire_sample());
  for (std::size_t length = 0; length < bytes.size(); ++length) {
    check_wire_refuses<WireSample>(bytes.substr(0, length), "cut off");
  }
  check_wire_refuses<WireSample>(bytes + '\0', "longer");
}

TEST_CASE("a length beyond the message is refused before anything is allocated") {
  // Eight times 2^61 wraps round to zero.
  for (const std::uint64_t length : {1ULL << 40, 1ULL << 61, ~0ULL}) {
    const std::string bytes = to_wire(length) + std::string(16, 'x');
    check_wire_refuses<std::string>(bytes, "cut off");
    check_wire_refuses<std::vector<std::string>>(bytes, "cut off");
    check_wire_refuses<WireRecords>(bytes, "cut off");
  }
}

TEST_CASE("a list of bulky items takes no room for those that are not there") {
  // At once, a million of them would take 64 GiB.
  constexpr std::uint64_t kCount = 1U << 20;
  check_wire_refuses<std::vector<WireBulky>>(to_wire(kCount) + std::string(kCount, '\0'),
                                             "cut off");
}

TEST_CASE("a choice beyond an enum's last name, or a variant's last type, is refused") {
  CHECK(from_wire<WireColour>(to_wire(std::uint8_t{3})) == WireColour::kBlue);
  check_wire_refuses<WireColour>(to_wire(std::uint8_t{4}), "garbled");
  check_wire_refuses<std::vector<WireColour>>(to_wire(std::vector<std::uint8_t>{1, 255}),
                                              "garbled");
  for (const std::int32_t type : {2, -1}) {
    check_wire_refuses<std::variant<int, std::string>>(to_wire(std::pair(type, 0)), "garbled");
  }
}

TEST_CASE("a shared value travels once, and is never taken for another type or for itself") {
  using Number = std::shared_ptr<const std::uint8_t>;
  const Number number = std::make_shared<std::uint8_t>(7);
  const std::string twice = to_wire(std::pair(number, number));
  const auto [first, second] = from_wire<std::pair<Number, Number>>(twice);
  CHECK(*first == 7);
  CHECK(first == second);
  CHECK(from_wire<Number>(to_wire(Number())) == nullptr);

  check_wire_refuses<std::pair<Number, std::shared_ptr<std::string>>>(twice, "another type");
  check_wire_refuses<WireChain>(to_wire(std::pair(0x80000001U, 1U)), "garbled");
}

}  // namespace fedsim
