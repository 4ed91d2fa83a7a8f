#include "scenarios/mrt/mrt_records.hpp"

#include <fmt/core.h>

#include <array>
#include <optional>
#include <string>

#include "common/errors/interrupt.hpp"
#include "common/files/unpacked_file.hpp"
#include "scenarios/mrt/field_reader.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMrtHeaderBytes = 12;

/// Returns false at a clean end of the file, if that is allowed here.
bool fill_from_mrt(UnpackedFile& source, std::span<char> bytes, bool may_end) {
  const std::size_t count = source.read(bytes);
  if (!source.problem().empty()) {
    throw InputError(source.problem());
  }
  if (count < bytes.size() && (count > 0 || !may_end)) {
    throw InputError("the file is cut off");
  }
  return count == bytes.size();
}

std::optional<MrtRecord> read_mrt_record(UnpackedFile& source, std::string& body) {
  constexpr std::uint32_t kBgpWithMicroseconds = 17;
  constexpr std::uint32_t kLastPlausibleType = 255;  // The highest in RFC 6396 is 49.
  std::array<char, kMrtHeaderBytes> header_bytes{};
  if (!fill_from_mrt(source, header_bytes, true)) {
    return std::nullopt;
  }
  FieldReader header({header_bytes.data(), header_bytes.size()}, "the header");
  MrtRecord record{.at = std::chrono::seconds(header.number(4))};
  const std::uint32_t type = header.number(2);
  record.subtype = header.number(2);
  const std::uint32_t length = header.number(4);
  if (type == 0 || type > kLastPlausibleType) {
    throw InputError(fmt::format("this is no MRT record: its type would be {}", type));
  }
  if (length > kMaxMrtRecordBytes) {
    throw InputError(fmt::format("it claims {} bytes, and the limit for a record is {} MiB", length,
                                 kMaxMrtRecordBytes >> 20));
  }
  body.resize(length);
  fill_from_mrt(source, body, false);
  FieldReader fields(body, "the record");
  record.type = id_at<MrtRecord::Type>(type);
  if (type == kBgpWithMicroseconds) {
    record.type = MrtRecord::Type::kBgp;
    record.at += std::chrono::microseconds(fields.number(4));
  }
  record.body = fields.rest();
  return record;
}

}  // namespace

void for_each_mrt_record(const std::filesystem::path& file,
                         const std::function<void(const MrtRecord&)>& visit) {
  UnpackedFile source(file);
  std::string body;
  std::uint64_t number = 1;
  std::uint64_t offset = 0;
  try {
    while (const std::optional<MrtRecord> record = read_mrt_record(source, body)) {
      check_interrupt();
      if (offset + kMrtHeaderBytes + body.size() > kMaxMrtBytes) {
        throw InputError(
            fmt::format("the file holds more than {} GiB, the limit", kMaxMrtBytes >> 30));
      }
      visit(*record);
      offset += kMrtHeaderBytes + body.size();
      ++number;
    }
  } catch (const InputError& error) {
    throw InputError(file.string(), 0,
                     fmt::format("record {} at byte {}: {}", number, offset, error.what()));
  }
}

}  // namespace fedsim
