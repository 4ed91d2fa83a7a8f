#include "common/transport/frames.hpp"

#include <doctest/doctest.h>

#include <cstring>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/random/random_stream.hpp"
#include "common/transport/socket.hpp"

namespace fedsim {
namespace {

std::vector<std::string> frames_of(FrameWriter& writer, const std::string& message) {
  std::vector<std::string> frames;
  writer.split(7, message, [&](std::string_view frame) { frames.emplace_back(frame); });
  return frames;
}

/// Reads a message and then a ping, as the next thing that a peer would send.
bool is_refused_as_frames(const std::vector<std::string>& frames, const std::string& ping) {
  FrameReader reader;
  try {
    for (const std::string& frame : frames) {
      static_cast<void>(reader.take(frame));
    }
    static_cast<void>(reader.take(ping));
  } catch (const RunError&) {
    return true;
  }
  return false;
}

}  // namespace

TEST_CASE("messages of any length come out of their frames whole") {
  FrameWriter writer;
  FrameReader reader;
  constexpr std::size_t kFull = kFramePayloadBytes;
  for (const std::size_t length : {0UL, 1UL, kFull - 1, kFull, kFull + 1, 3 * kFull}) {
    std::string message(length, '\0');
    for (std::size_t at = 0; at < length; at += 97) {
      message[at] = static_cast<char>(scramble(at));
    }
    std::optional<FramedMessage> whole;
    for (const std::string& frame : frames_of(writer, message)) {
      CHECK(frame.size() <= kFull + sizeof(FrameHeader));
      REQUIRE_FALSE(whole);
      whole = reader.take(frame);
    }
    REQUIRE(whole);
    CHECK(whole->channel == 7);
    CHECK((whole->bytes == message));
  }
}

TEST_CASE("a frame that is lost, repeated, cut off, padded or misnumbered is refused") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    FrameWriter writer;
    auto frames = frames_of(writer, std::string(random.below(3 * kFramePayloadBytes), 'x'));
    const std::string ping = frames_of(writer, "").front();
    REQUIRE_FALSE(is_refused_as_frames(frames, ping));

    const auto victim = frames.begin() + random.below(frames.size());
    if (const std::uint64_t damage = seed % 5; damage == 0) {
      frames.erase(victim);
    } else if (damage == 1) {
      frames.insert(victim, std::string(*victim));
    } else if (damage == 2) {
      victim->resize(random.below(victim->size()));
    } else if (damage == 3) {
      victim->append(1 + random.below(100), 'x');
    } else {
      victim->at(random.below(offsetof(FrameHeader, channel))) ^=
          static_cast<char>(1 + random.below(255));
    }
    CHECK(is_refused_as_frames(frames, ping));
  }
}

TEST_CASE("an announced length takes no room, and one over the limit is refused") {
  const auto first_frame = [](std::uint64_t announced) {
    const FrameHeader header{.message_bytes = announced};
    std::string frame(sizeof header + kFramePayloadBytes, 'x');
    std::memcpy(frame.data(), &header, sizeof header);
    return frame;
  };
  std::vector<FrameReader> readers(100);  // Together they expect 400 GiB.
  for (FrameReader& reader : readers) {
    CHECK_FALSE(reader.take(first_frame(kMaxMessageBytes)));
  }
  CHECK_THROWS_WITH(static_cast<void>(FrameReader().take(first_frame(kMaxMessageBytes + 1))),
                    "a message is too large");
}

}  // namespace fedsim
