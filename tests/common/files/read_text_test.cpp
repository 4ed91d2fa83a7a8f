#include "common/files/read_text.hpp"

#include <doctest/doctest.h>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "tests/support/refusal.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {
namespace {

namespace io = boost::iostreams;

template <class Compressor>
std::string compressed(std::string_view text) {
  std::string bytes;
  io::filtering_ostream out;
  out.push(Compressor());
  out.push(io::back_inserter(bytes));
  out << text;
  out.reset();
  return bytes;
}

template <class Unit>
std::string wide_bytes(std::basic_string_view<Unit> units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t at = 0; at < sizeof(Unit); ++at) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - at : at));
    }
  }
  return bytes;
}

std::string read_as_file(std::string_view bytes) {
  return read_text(testing::ScratchFolder().write("input", bytes));
}

}  // namespace

TEST_CASE("text reads alike in every encoding and with any line ends") {
  const std::string clean = "a: é😀\nb\n";
  CHECK(read_as_file("\ufeffa: é😀\r\nb\r") == clean);
  for (const bool big_endian : {false, true}) {
    CHECK(read_as_file(wide_bytes<char16_t>(u"\ufeffa: é😀\r\nb\r\n", big_endian)) == clean);
    CHECK(read_as_file(wide_bytes<char16_t>(u"a: é😀\nb\n", big_endian)) == clean);
    CHECK(read_as_file(wide_bytes<char32_t>(U"\ufeffa: é😀\nb\n", big_endian)) == clean);
  }
  CHECK(read_as_file("<?xml encoding='ISO-8859-1'?>\xe9").ends_with(">é"));
}

TEST_CASE("compressed files are read, and refused when cut off") {
  const std::string text = "nodes: [a, b]\nlinks: [{between: [a, b]}]\n";
  for (const std::string& bytes :
       {compressed<io::gzip_compressor>(text), compressed<io::bzip2_compressor>(text),
        compressed<io::lzma_compressor>(text)}) {
    CHECK(read_as_file(bytes) == text);
    for (std::size_t size = 6; size < bytes.size(); ++size) {
      testing::check_refusal([&] { return read_as_file(bytes.substr(0, size)); }, "cut off");
    }
  }
}

TEST_CASE("the size limit holds before and after decompression") {
  testing::ScratchFolder folder;
  const std::filesystem::path large = folder.write("large", "");
  std::filesystem::resize_file(large, kMaxInputBytes + 1);
  testing::check_refusal([&] { return read_text(large); }, "more than 256 MiB");

  const std::string mebibyte = compressed<io::gzip_compressor>(std::string(1 << 20, ' '));
  std::string members;
  for (std::size_t count = 0; count <= kMaxInputBytes >> 20; ++count) {
    members += mebibyte;
  }
  testing::check_refusal([&] { return read_as_file(members); }, "more than 256 MiB");
}

TEST_CASE("what is not a text file is refused with the cause") {
  const testing::ScratchFolder folder;
  testing::check_refusal([&] { return read_text(folder.path()); }, "is a folder");
  testing::check_refusal([&] { return read_text(folder.path() / "none"); }, "No such file");
  testing::check_refusal([] { return read_as_file("a\nZ\xfcrich"); },
                         "input:2: byte 0xfc is not UTF-8");
  testing::check_refusal([] { return read_as_file({"abcd\0", 5}); }, "zero byte");
  testing::check_refusal([] { return read_as_file({"\xff\xfex\0y", 5}); }, "UTF-16");
}

}  // namespace fedsim
