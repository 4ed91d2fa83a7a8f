#include "scenarios/router_configs/parse/config_words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

constexpr std::array<std::pair<std::string_view, Community>, 11> kNamedCommunities{
    {{"internet", 0},
     {"graceful-shutdown", kGracefulShutdown},
     {"gshut", kGracefulShutdown},
     {"accept-own", 0xffff0001},
     {"llgr-stale", 0xffff0006},
     {"no-llgr", 0xffff0007},
     {"blackhole", kBlackhole},
     {"no-export", kNoExport},
     {"no-advertise", kNoAdvertise},
     {"local-as", kLocalAs},
     {"no-peer", 0xffffff04}}};

/// Reads a 32-bit number, or its two halves with a mark between them.
std::optional<std::uint32_t> parse_halves(std::string_view word, char mark) {
  const std::size_t middle = word.find(mark);
  if (middle == std::string_view::npos) {
    return parse_config_number(word);
  }
  const auto high = parse_config_number(word.substr(0, middle));
  const auto low = parse_config_number(word.substr(middle + 1));
  if (!high || !low || *high > 0xffff || *low > 0xffff) {
    return std::nullopt;
  }
  return *high << 16 | *low;
}

std::uint8_t classful_length(Address address) {
  const std::uint32_t first = index(address) >> 24;
  if (address == Address{}) {
    return 0;
  }
  return first < 128 ? 8 : first < 192 ? 16 : 24;
}

}  // namespace

std::string_view take_config_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  if (line.ends_with('\r')) {
    line.remove_suffix(1);
  }
  return line;
}

bool abbreviates(std::string_view word, std::string_view keyword) {
  const auto is_same = [](char written, char wanted) {
    return written == wanted || (written >= 'A' && written <= 'Z' && written - 'A' + 'a' == wanted);
  };
  // `ip` is a word of its own, and never short for `ipv6`.
  return !word.empty() && word.size() <= keyword.size() &&
         std::equal(word.begin(), word.end(), keyword.begin(), is_same) &&
         !(word.size() == 2 && keyword.starts_with("ipv"));
}

std::optional<std::uint32_t> parse_config_number(std::string_view word) {
  std::uint32_t value = 0;
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

ConfigWords::ConfigWords(std::string_view line) {
  for (line = trim_blanks(line); !line.empty();) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t"));
    if (word == "!" || word == "#") {
      break;
    }
    words_.push_back(word);
    line = trim_blanks(line.substr(word.size()));
  }
}

std::string_view ConfigWords::peek(std::size_t ahead) const {
  return ahead < left() ? words_[next_ + ahead] : std::string_view{};
}

void ConfigWords::advance(std::size_t count) {
  next_ += std::min(count, left());
}

bool ConfigWords::take(std::string_view keyword) {
  const bool is_there = abbreviates(peek(), keyword);
  advance(is_there ? 1 : 0);
  return is_there;
}

bool ConfigWords::take_exactly(std::string_view keyword) {
  return peek().size() == keyword.size() && take(keyword);
}

std::size_t ConfigWords::one_of(std::initializer_list<std::string_view> keywords) {
  const auto fits = [this](std::string_view keyword) { return abbreviates(peek(), keyword); };
  if (std::ranges::count_if(keywords, fits) != 1) {
    expected(fmt::format("'{}'", fmt::join(keywords, "' or '")));
  }
  const auto choice = std::ranges::find_if(keywords, fits) - keywords.begin();
  advance();
  return static_cast<std::size_t>(choice);
}

bool ConfigWords::sees_number() const {
  return left() > 0 && peek().find_first_not_of("0123456789") == std::string_view::npos;
}

bool ConfigWords::sees_address() const {
  return peek().find('.') != std::string_view::npos &&
         peek().find_first_not_of("0123456789./") == std::string_view::npos;
}

void ConfigWords::expected(std::string_view what) const {
  throw InputError(left() == 0 ? fmt::format("the line ends where it needs {}", what)
                               : fmt::format("expected {}, not '{}'", what, printable(peek())));
}

std::string ConfigWords::name() {
  if (left() == 0) {
    expected("a name");
  }
  return std::string(words_[next_++]);
}

std::string ConfigWords::rest() {
  if (left() == 0) {
    expected("a value");
  }
  std::string text = name();
  while (left() > 0) {
    text += " " + name();
  }
  return text;
}

std::uint32_t ConfigWords::number(std::uint32_t least, std::uint32_t most) {
  const auto value = parse_config_number(peek());
  if (!value || *value < least || *value > most) {
    expected(fmt::format("a number from {} to {}", least, most));
  }
  advance();
  return *value;
}

AsNumber ConfigWords::as_number() {
  const auto value = parse_halves(peek(), '.');
  if (!value || *value == 0) {
    expected("an AS number from 1 to 4294967295");
  }
  advance();
  return *value;
}

Address ConfigWords::address() {
  const auto value = parse_address(peek());
  if (!value) {
    expected("an IPv4 address");
  }
  advance();
  return *value;
}

Address ConfigWords::dotted_or_number() {
  return sees_number() ? Address{number()} : address();
}

SubnetAddress ConfigWords::subnet_address(bool may_be_classful) {
  const auto first = parse_address(peek().substr(0, peek().find('/')));
  const auto slashed = parse_prefix(peek());
  if (!first || (!slashed && peek().find('/') != std::string_view::npos)) {
    expected("a prefix such as 10.0.0.0/24");
  }
  advance();
  if (slashed) {
    return {*first, slashed->length};
  }
  if (!take("mask") && !sees_address() && may_be_classful) {
    return {*first, classful_length(*first)};
  }
  const auto mask = parse_address(peek());
  const auto length = static_cast<std::uint8_t>(std::popcount(index(mask.value_or(Address{}))));
  if (!mask || index(*mask) != netmask_of(length)) {
    expected("a netmask such as 255.255.255.0");
  }
  advance();
  return {*first, length};
}

Origin ConfigWords::origin() {
  return static_cast<Origin>(one_of({"igp", "egp", "incomplete"}));
}

Community ConfigWords::community() {
  for (const auto& [known, value] : kNamedCommunities) {
    if (take_exactly(known)) {
      return value;
    }
  }
  const auto value = parse_halves(peek(), ':');
  if (!value) {
    expected("a community such as 65001:20 or no-export");
  }
  advance();
  return *value;
}

LargeCommunity ConfigWords::large_community() {
  const std::string_view word = peek();
  const std::size_t first = word.find(':');
  const std::size_t last = word.rfind(':');
  const auto global = parse_config_number(word.substr(0, first));
  const auto middle = parse_config_number(word.substr(first + 1, last - first - 1));
  const auto local = parse_config_number(word.substr(last + 1));
  if (first == last || !global || !middle || !local) {
    expected("a large community such as 65001:1:20");
  }
  advance();
  return {*global, *middle, *local};
}

}  // namespace fedsim
