#include "bgp/record/dispute_finder.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <functional>
#include <optional>

#include "common/random/random_stream.hpp"

namespace fedsim {
namespace {

constexpr Prefix kDisputedPrefix{Address{0x0a000000}, 8};

/// A bare path-vector protocol on a full mesh, with random delays and no MRAI. Node 0 is the
/// origin.
class PathVectorMesh {
 public:
  using Path = std::vector<unsigned>;  // From the node itself to the origin; empty for none.
  /// Lower is better; nothing forbids the path.
  using Ranking = std::function<std::optional<std::size_t>(const Path&)>;

  PathVectorMesh(unsigned nodes, std::uint64_t seed, Ranking ranking)
      : ranking_(std::move(ranking)),
        random_(seed, 0, Purpose::kTest),
        best_(nodes),
        heard_(nodes, std::vector<Path>(nodes)) {}

  void originate(bool is_announced) { choose(0, is_announced ? Path{0} : Path{}, kNoNode); }

  /// Delivers one message; false if there is none.
  bool step() {
    if (under_way_.empty()) {
      return false;
    }
    auto message = under_way_.extract(under_way_.begin());
    now_ = message.key();
    auto& [from, to, path] = message.mapped();
    if (std::ranges::count(path, to) > 0) {
      path.clear();
    } else if (!path.empty()) {
      path.insert(path.begin(), to);
    }
    heard_[to][from] = path;
    Path best;
    for (const Path& offer : heard_[to]) {
      if (!offer.empty() && ranking_(offer) && (best.empty() || ranking_(offer) < ranking_(best))) {
        best = offer;
      }
    }
    choose(to, best, id_at<NodeId>(from));
    return true;
  }

  [[nodiscard]] std::vector<Dispute> disputes(Time later = {}) const {
    return finder_.disputes(now_ + later);
  }

 private:
  struct Message {
    unsigned from = 0;
    unsigned to = 0;
    Path path;
  };

  void choose(unsigned node, const Path& path, NodeId informant) {
    if (std::exchange(best_[node], path) == path) {
      return;
    }
    std::uint64_t fingerprint = 0;
    for (const unsigned hop : path) {
      fingerprint = fingerprint * 16 + hop + 1;
    }
    finder_.add({now_, id_at<NodeId>(node), informant, kDisputedPrefix, fingerprint});
    for (unsigned to = 1; to < best_.size(); ++to) {
      if (to != node) {
        Time& delay = delays_.try_emplace({node, to}, draw_delay()).first->second;
        under_way_.emplace(now_ + delay, Message{node, to, path});
      }
    }
  }

  Time draw_delay() { return 1ms * (1 + random_.below(100)); }

  Ranking ranking_;
  RandomStream random_;
  std::vector<Path> best_;
  std::vector<std::vector<Path>> heard_;
  std::map<std::pair<unsigned, unsigned>, Time> delays_;
  std::multimap<Time, Message> under_way_;
  Time now_{};
  DisputeFinder finder_;
};

std::optional<std::size_t> rank_by_length(const PathVectorMesh::Path& path) {
  return path.size();
}

/// Nodes 1 to 3 each prefer the way through the next. Node 4 only follows node 1.
std::optional<std::size_t> rank_as_bad_gadget(const PathVectorMesh::Path& path) {
  if (path[0] == 4) {
    return path[1] == 1 ? std::optional(0) : std::nullopt;
  }
  if (path.size() == 2) {
    return 1;
  }
  return path.size() == 3 && path[1] == path[0] % 3 + 1 ? std::optional(0) : std::nullopt;
}

}  // namespace

TEST_CASE("a dispute names the ring of BAD GADGET, and not those that follow it") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    PathVectorMesh mesh(5, seed, rank_as_bad_gadget);
    mesh.originate(true);
    for (int step = 0; step < 600; ++step) {
      REQUIRE(mesh.step());
      if (step >= 400) {
        REQUIRE(mesh.disputes() ==
                std::vector<Dispute>{{kDisputedPrefix, {NodeId{1}, NodeId{2}, NodeId{3}}}});
      }
    }
    CHECK(mesh.disputes(10s).empty());
  }
}

TEST_CASE("path exploration is no dispute wherever it is cut off, nor is a flapping origin") {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    PathVectorMesh mesh(8, seed, rank_by_length);
    int steps = 0;
    int alarms = 0;
    for (int flip = 0; flip < 6; ++flip) {
      mesh.originate(flip % 2 == 0);
      for (; mesh.step(); ++steps) {
        alarms += mesh.disputes().empty() ? 0 : 1;
      }
    }
    CHECK(steps > 1000);
    CHECK(alarms == 0);
  }
}

}  // namespace fedsim
