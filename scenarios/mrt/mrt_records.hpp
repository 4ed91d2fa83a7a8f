#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>

namespace fedsim {

/// The most that an MRT file may hold after decompression, and that one record may.
inline constexpr std::uint64_t kMaxMrtBytes = std::uint64_t{8} << 30;
inline constexpr std::uint32_t kMaxMrtRecordBytes = 16U << 20;

struct MrtRecord {
  enum class Type : std::uint8_t { kTableDump = 12, kTableDumpV2 = 13, kBgp = 16 };

  std::chrono::microseconds at{};  // Since 1970.
  Type type{};                     // It may be any other. BGP4MP_ET comes as kBgp.
  std::uint32_t subtype = 0;
  std::string_view body;
};

/// Calls `visit` with each record, and holds one at a time. Any InputError, also one from `visit`,
/// gets the file, the record's number and its offset in the decompressed bytes.
void for_each_mrt_record(const std::filesystem::path& file,
                         const std::function<void(const MrtRecord&)>& visit);

}  // namespace fedsim
