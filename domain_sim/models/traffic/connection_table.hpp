#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "common/containers/pool.hpp"
#include "domain_sim/slice/slice.hpp"
#include "domain_sim/tcp/tcp_endpoint.hpp"

namespace fedsim {

/// One end of a transfer.
struct alignas(64) Connection {
  TcpEndpoint endpoint;
  Time opened_at{};
  /// The earliest timeout event that waits. A deadline that moves later costs no new event.
  Time alarm = kNever;
  std::uint64_t expected_bytes = 0;
  std::uint32_t number = 0;
  std::uint32_t side = 0;  // Twice its flow's place in the slice, plus the direction it sends in.

  void serialize(auto& archive) {
    archive(endpoint, opened_at, alarm, expected_bytes, number, side);
  }
};

/// The open connections of a slice, in a hash table. The sender of a segment can work out the hash,
/// so the receiver fetches the connection while the segment is still some events away.
class ConnectionTable {
 public:
  [[nodiscard]] static std::uint32_t hash_of(FlowId flow, Direction side, std::uint64_t number) {
    const std::uint64_t key = (2 * std::uint64_t{index(flow)} + index(side)) * 0x9e3779b97f4a7c15;
    return static_cast<std::uint32_t>((key + number * 0xbf58476d1ce4e5b9) >> 32);
  }

  [[nodiscard]] Connection* find(std::uint32_t hash, std::uint32_t side, std::uint64_t number) {
    for (std::uint32_t at = hash; cell(at).slot != kNoIndex; ++at) {
      Connection& connection = connections_[cell(at).slot];
      if (cell(at).hash == hash && connection.side == side && connection.number == number) {
        return &connection;
      }
    }
    return nullptr;
  }

  /// It may move the others.
  Connection& add(std::uint32_t hash, Connection connection) {
    if (kCellsPerConnection * connections_.size() >= cells_.size()) {
      for (const Cell old : std::exchange(cells_, std::vector<Cell>(2 * cells_.size()))) {
        if (old.slot != kNoIndex) {
          insert(old);
        }
      }
    }
    const std::uint32_t slot = connections_.add(std::move(connection));
    insert({hash, slot});
    return connections_[slot];
  }

  void erase(std::uint32_t hash, const Connection& connection) {
    std::uint32_t at = hash;
    while (&connections_[cell(at).slot] != &connection) {
      ++at;
    }
    std::ignore = connections_.take(std::exchange(cell(at), {}).slot);
    // A search stops at the gap, so those behind it find their places anew.
    while (cell(++at).slot != kNoIndex) {
      insert(std::exchange(cell(at), {}));
    }
  }

  /// In order of side and number.
  [[nodiscard]] std::vector<std::uint32_t> slots() const {
    std::vector<std::uint32_t> all;
    for (const Cell each : cells_) {
      if (each.slot != kNoIndex) {
        all.push_back(each.slot);
      }
    }
    std::ranges::sort(all, {}, [this](std::uint32_t slot) {
      return std::pair(connections_[slot].side, connections_[slot].number);
    });
    return all;
  }
  [[nodiscard]] Connection& operator[](std::uint32_t slot) { return connections_[slot]; }
  [[nodiscard]] const Connection& operator[](std::uint32_t slot) const {
    return connections_[slot];
  }

  [[gnu::always_inline]] void prefetch_cell(std::uint32_t hash) { __builtin_prefetch(&cell(hash)); }
  [[gnu::always_inline]] void prefetch(std::uint32_t hash) {
    connections_.prefetch(cell(hash).slot);
  }

  void serialize(auto& archive) {
    archive.flat(cells_);
    archive(connections_);
  }

 private:
  /// So sparse a table has most connections in the first cell that is tried.
  static constexpr std::size_t kCellsPerConnection = 4;

  struct Cell {
    std::uint32_t hash = 0;
    std::uint32_t slot = kNoIndex;
  };

  Cell& cell(std::uint32_t at) { return cells_[at & (cells_.size() - 1)]; }
  void insert(Cell entry) {
    std::uint32_t at = entry.hash;
    while (cell(at).slot != kNoIndex) {
      ++at;
    }
    cell(at) = entry;
  }

  std::vector<Cell> cells_ = std::vector<Cell>(2 * kCellsPerConnection);
  Pool<Connection> connections_;
};

}  // namespace fedsim
