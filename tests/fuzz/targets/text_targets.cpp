// Values, words, tables and text files.

#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <cmath>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "common/net/ipv4.hpp"
#include "common/process/shell_words.hpp"
#include "common/text/csv.hpp"
#include "common/text/encoding.hpp"
#include "common/text/printable.hpp"
#include "common/transport/keys.hpp"
#include "common/transport/tcp_address.hpp"
#include "common/units/quantities.hpp"
#include "coordinator/runtime/launch/cluster/slurm.hpp"
#include "coordinator/studies/sweep/study/axis.hpp"
#include "tests/fuzz/fuzz_target.hpp"

namespace fedsim::testing {
namespace {

/// Empty after a refusal, so that the next parser gets the same input.
template <class Value>
std::optional<Value> if_valid(Value (*parse)(std::string_view), std::string_view text) {
  try {
    return parse(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void fuzz_quantities(const std::string& input, ScratchFolder& /*folder*/) {
  for (const auto parse : {parse_time, parse_seconds}) {
    if (const auto time = if_valid(parse, input)) {
      require_promise(if_valid(parse_time, format_time(*time)) == time, "a time reads back");
    }
  }
  if (const auto rate = if_valid(parse_rate, input)) {
    require_promise(if_valid(parse_rate, format_rate(*rate)) == rate, "a rate reads back");
  }
  for (const auto parse : {parse_fraction, parse_ratio, parse_number}) {
    require_promise(std::isfinite(if_valid(parse, input).value_or(0)), "a number is finite");
  }
  if_valid(parse_size, input);
  if_valid(parse_count, input);
}

void fuzz_words(const std::string& input, ScratchFolder& /*folder*/) {
  if (const auto address = parse_address(input)) {
    require_promise(parse_address(format_address(*address)) == address, "an address reads back");
  }
  if (const auto prefix = parse_prefix(input)) {
    require_promise(parse_prefix(format_prefix(*prefix)) == prefix, "a prefix reads back");
  }
  if (const auto words = if_valid(split_shell_words, input)) {
    require_promise(if_valid(split_shell_words, shell_command(*words)) == words, "words read back");
  }
  if_valid(parse_tcp_address, input);
  if_valid(parse_slurm_counts, input);
  if_valid(parse_axis, input);
  if_valid(
      +[](std::string_view text) { return parse_run_key(text, "key"); }, input);
}

Seeds word_seeds() {
  const std::string key(40, 'a');
  return {"10.0.0.1",
          "10.1.2.0/23",
          R"(ssh -o 'a b' "c\"d" e\ f # note)",
          "tcp://[::1]:5555",
          "node7:*",
          "4(x2),1",
          "queue=1,5..20:5,[a, b]",
          "rate=1Mbps..1Gbps:x10",
          "delay=0.5ms..2ms:0.25ms",
          format_run_key({key, {key, key}})};
}

void fuzz_csv(const std::string& input, ScratchFolder& /*folder*/) {
  CsvReader table(decode_text(input, "table"), "table");
  while (table.next_row()) {
    for (std::size_t column = 0; column < table.header().size(); ++column) {
      CsvReader copy("a,b\nx," + csv_field(table.field(column)) + "\n", "copy");
      require_promise(copy.next_row() && copy.field(1) == table.field(column), "fields read back");
    }
  }
}

Seeds csv_seeds() {
  return {project_file("tests/schema/samples/transfers.csv"),
          "# note\nA b;c\n\n\"x;\"\"y\"\"\n\";'=1\n", "a\tb\r\n1\t2\r\n"};
}

void fuzz_text_file(const std::string& input, ScratchFolder& folder) {
  const std::string quoted = printable(input);
  require_promise(valid_text_length(quoted) == quoted.size(), "a message is valid text");
  const std::string text = read_text(folder.write("text", input));
  require_promise(valid_text_length(text) == text.size(), "decoded text is valid");
}

std::string packed_with(const auto& compressor) {
  std::string bytes;
  boost::iostreams::filtering_ostream out;
  out.push(compressor);
  out.push(boost::iostreams::back_inserter(bytes));
  out << "some text\n";
  out.reset();
  return bytes;
}

Seeds text_file_seeds() {
  using namespace std::string_literals;
  return {"\xef\xbb\xbfZürich\r\n中\r",
          "\xff\xfex\0\x3d\xd8\x00\xde"s,
          "\0\0\xfe\xff\0\0\0x"s,
          "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><a>\xfc</a>",
          packed_with(boost::iostreams::gzip_compressor()),
          packed_with(boost::iostreams::bzip2_compressor(1)),
          packed_with(boost::iostreams::lzma_compressor(0))};
}

}  // namespace

FuzzTargets text_targets() {
  return {
      {"quantities", "common/units/*", fuzz_quantities,
       [] { return Seeds{"5ms", "0.25", "1e9 bit/s", "128KiB", "5%", "-1.5e-3", "2.5Gbps"}; }},
      {"words", "common/transport/* coordinator/studies/sweep/study/*", fuzz_words, word_seeds},
      {"csv", "common/text/*", fuzz_csv, csv_seeds},
      {"text_file", "common/text/*", fuzz_text_file, text_file_seeds},
  };
}

}  // namespace fedsim::testing
