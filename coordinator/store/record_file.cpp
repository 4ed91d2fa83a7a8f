#include "coordinator/store/record_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cstring>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::uint64_t kRecordBlockBytes = 1U << 16;
constexpr std::uint64_t kEcmaPolynomial = 0x42F0E1EBA9EA3693;

std::uint64_t reverse_bits(std::uint64_t bits) {
  std::uint64_t reversed = 0;
  for (int bit = 0; bit < 64; ++bit, bits >>= 1) {
    reversed = reversed << 1 | (bits & 1);
  }
  return reversed;
}

}  // namespace

void RecordMark::add(std::string_view more) {
  // Boost takes the remainder to go on from with its bits in the other order.
  boost::crc_optimal<64, kEcmaPolynomial, 0, 0, true, true> crc(reverse_bits(~checksum));
  crc.process_bytes(more.data(), more.size());
  checksum = ~crc.checksum();
  bytes += more.size();
}

RecordWriter::RecordWriter(std::filesystem::path path, std::uint64_t start, RecordMark mark)
    : path_(std::move(path)),
      file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0666)),
      end_(start + mark.bytes),
      mark_(mark) {
  if (!file_.is_open() || ftruncate(file_.number(), static_cast<off_t>(end_)) != 0) {
    fail();
  }
}

void RecordWriter::add(std::string_view record) {
  const std::uint64_t size = record.size();
  const std::string_view length(reinterpret_cast<const char*>(&size), sizeof size);
  mark_.add(length);
  mark_.add(record);
  buffer_ += length;
  if (buffer_.size() + record.size() < kRecordBlockBytes) {
    buffer_ += record;
  } else {
    append(std::exchange(buffer_, {}));
    append(record);
  }
}

void RecordWriter::sync() {
  append(std::exchange(buffer_, {}));
  if (fsync(file_.number()) != 0) {
    fail();
  }
}

void RecordWriter::append(std::string_view bytes) {
  write_at(end_, bytes);
  end_ += bytes.size();
}

void RecordWriter::write_at(std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t written = pwrite(file_.number(), bytes.data() + done, bytes.size() - done,
                                   static_cast<off_t>(offset + done));
    if (written >= 0) {
      done += written;
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void RecordWriter::fail() const {
  const int error = errno;
  const bool is_full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  throw RunError("cannot write '" + path_.string() + "': " + system_error_text(error) +
                 (is_full ? "; make room there" : ""));
}

RecordReader::RecordReader(std::filesystem::path path)
    : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat facts {};
  if (!file_.is_open() || fstat(file_.number(), &facts) != 0) {
    refuse("cannot be read: " + system_error_text());
  }
  if (!S_ISREG(facts.st_mode)) {
    refuse("is not a file");
  }
  file_bytes_ = facts.st_size;
}

void RecordReader::verify(std::uint64_t start, RecordMark mark) {
  if (start > file_bytes_ || mark.bytes > file_bytes_ - start) {
    refuse("is cut off");
  }
  RecordMark found;
  while (found.bytes < mark.bytes) {
    found.add(read_at(start + found.bytes, std::min(kRecordBlockBytes, mark.bytes - found.bytes)));
  }
  if (found != mark) {
    refuse("is garbled: its checksum is wrong");
  }
  next_ = start;
  end_ = start + mark.bytes;
}

RecordMark RecordReader::first_mark() const {
  std::uint64_t size = 0;
  std::memcpy(&size, read_at(0, sizeof size).data(), sizeof size);
  RecordMark mark;
  mark.add(read_at(0, sizeof size + std::min(size, file_bytes_)));
  return mark;
}

std::string RecordReader::next() {
  std::uint64_t size = 0;
  const auto take = [this](std::uint64_t bytes) {
    if (bytes > end_ - next_) {
      refuse("is garbled: a record goes past its end");
    }
    return read_at(std::exchange(next_, next_ + bytes), bytes);
  };
  std::memcpy(&size, take(sizeof size).data(), sizeof size);
  return take(size);
}

std::string RecordReader::read_at(std::uint64_t offset, std::size_t bytes) const {
  std::string text(bytes, '\0');
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count =
        pread(file_.number(), text.data() + done, bytes - done, static_cast<off_t>(offset + done));
    if (count > 0) {
      done += count;
    } else if (count == 0) {
      refuse("is cut off");
    } else if (errno != EINTR) {
      refuse("cannot be read: " + system_error_text());
    }
  }
  return text;
}

void RecordReader::refuse(const std::string& cause) const {
  throw RunError("'" + path_.string() + "' " + cause);
}

}  // namespace fedsim
