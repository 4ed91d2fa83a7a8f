#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "common/process/descriptor.hpp"

namespace fedsim {

// A run of records in a file, each with its length in front. All here throws RunError, with the
// name of the file.

/// How far a run of records goes, and the checksum of all of it.
struct RecordMark {
  std::uint64_t bytes = 0;
  std::uint64_t checksum = 0;

  /// Moves it on over more bytes. The checksum is CRC-64/XZ.
  void add(std::string_view more);

  friend bool operator==(const RecordMark&, const RecordMark&) = default;
  void serialize(auto& archive) { archive(bytes, checksum); }
};

class RecordWriter {
 public:
  /// The records begin at `start`. Whatever the file holds beyond the mark is dropped.
  RecordWriter(std::filesystem::path path, std::uint64_t start, RecordMark mark = {});

  void add(std::string_view record);
  /// Fills the room before the records.
  void set_header(std::string_view header) { write_at(0, header); }
  /// Returns once everything is on the disk.
  void sync();
  [[nodiscard]] RecordMark mark() const { return mark_; }

 private:
  void write_at(std::uint64_t offset, std::string_view bytes);
  void append(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  Descriptor file_;
  std::uint64_t end_;  // Of what has left the buffer.
  RecordMark mark_;
  std::string buffer_;
};

class RecordReader {
 public:
  explicit RecordReader(std::filesystem::path path);

  [[nodiscard]] std::uint64_t file_bytes() const { return file_bytes_; }
  [[nodiscard]] std::string header(std::size_t bytes) const { return read_at(0, bytes); }
  /// Checks the records from `start` to the mark, in constant memory. Only then can they be read.
  void verify(std::uint64_t start, RecordMark mark);

  /// Where the first record of a file without a header ends.
  [[nodiscard]] RecordMark first_mark() const;

  [[nodiscard]] bool at_end() const { return next_ == end_; }
  [[nodiscard]] std::string next();
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  [[nodiscard]] std::string read_at(std::uint64_t offset, std::size_t bytes) const;

  std::filesystem::path path_;
  Descriptor file_;
  std::uint64_t file_bytes_ = 0;
  std::uint64_t next_ = 0;
  std::uint64_t end_ = 0;
};

}  // namespace fedsim
