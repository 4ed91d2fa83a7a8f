#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>
#include <span>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/units/quantities.hpp"
#include "scenarios/radio/movement.hpp"

namespace fedsim {
namespace {

using MovementWords = std::span<const std::string_view>;

/// Tcl's quotes and braces only group words here, so they count as blanks.
void split_movement_line(std::string_view line, std::vector<std::string_view>& words) {
  constexpr std::string_view kGaps = " \t\r\"{};";
  words.clear();
  for (std::size_t at = line.find_first_not_of(kGaps); at < line.size();) {
    const std::size_t end = line.find_first_of(kGaps, at);
    words.push_back(line.substr(at, end - at));
    at = line.find_first_not_of(kGaps, end);
  }
}

class Ns2MovementReader {
 public:
  explicit Ns2MovementReader(std::optional<Field> field) : movement_{.field = field} {}

  void read(std::string_view written, std::size_t number) {
    line_ = number;
    const std::string line = lower_case(written);
    const std::string_view code = std::string_view(line).substr(0, line.find('#'));
    split_movement_line(code, words_);
    if (words_.empty()) {
      read_comment(line);
      return;
    }
    MovementWords words = words_;
    std::optional<Time> time;
    if (words.size() > 3 && words[0].starts_with("$ns") && words[1] == "at") {
      time = parse_seconds(words[2]);
      words = words.subspan(3);
    }
    // `setdest` also tells ns-2 the distances between nodes.
    if (words[0].starts_with("$god") || (words.size() > 1 && words[1].starts_with("god"))) {
      return;
    }
    if (std::ranges::count(code, '"') % 2 != 0) {
      throw InputError("a quote is not closed; is the file cut off?");
    }
    if (!words[0].starts_with("$node") || !read_command(words, time)) {
      throw InputError(fmt::format(
          R"(expected '$node_(N) set X_ METRES' or '$ns_ at TIME "$node_(N) setdest X Y SPEED"', )"
          "not '{}'",
          printable(trim_blanks(written))));
    }
  }

  Movement finish(const std::string& file) {
    if (movement_.nodes.empty()) {
      throw InputError(file, 0, "has no nodes; expected lines such as '$node_(0) set X_ 150'");
    }
    for (auto& [number, node] : movement_.nodes) {
      const Mentions& mentions = mentions_.at(number);
      if (!mentions.has_x || !mentions.has_y) {
        throw InputError(
            file, mentions.first_line,
            fmt::format("node {0} has no starting place; add '$node_({0}) set {1} ...'", number,
                        mentions.has_x ? "Y_" : "X_"));
      }
      std::ranges::stable_sort(node.moves, {}, &Move::at);
    }
    return std::move(movement_);
  }

 private:
  struct Mentions {
    std::size_t first_line = 0;
    bool has_x = false;
    bool has_y = false;
  };

  void read_comment(const std::string& line) {
    static const RE2 size(R"(max x\s*[=:]\s*([0-9.]+),\s*max y\s*[=:]\s*([0-9.]+))");
    if (Spot high; !movement_.field && movement_.nodes.empty() &&
                   RE2::PartialMatch(line, size, &high.x, &high.y) &&
                   std::max(high.x, high.y) <= kMostMetres) {
      movement_.field = Field{{}, high};
    }
  }

  static std::optional<std::uint32_t> node_number(std::string_view word) {
    const std::size_t open = word.find('(');
    if (open == std::string_view::npos || !word.ends_with(')')) {
      return std::nullopt;
    }
    const std::uint64_t number = parse_count(word.substr(open + 1, word.size() - open - 2));
    return std::in_range<std::uint32_t>(number) ? std::optional<std::uint32_t>(number)
                                                : std::nullopt;
  }

  bool read_command(MovementWords words, std::optional<Time> time) {
    const std::optional<std::uint32_t> number = node_number(words[0]);
    if (!number) {
      return false;
    }
    mentions_.try_emplace(*number, Mentions{line_});
    RadioNode& node = movement_.nodes[*number];
    if (movement_.nodes.size() > kMostRadios || moves_ == kMostMoves) {
      throw InputError(
          fmt::format("there can be at most {} nodes and {} moves", kMostRadios, kMostMoves));
    }
    if (words.size() == 4 && words[1] == "set") {
      if (time.value_or(Time{}) > Time{}) {
        throw InputError("a node cannot jump during the run; move it with 'setdest'");
      }
      return set_coordinate(*number, words[2], parse_number(words[3]));
    }
    if (words.size() != 5 || words[1] != "setdest") {
      return false;
    }
    const Move move{time.value_or(Time{}),
                    {parse_number(words[2]), parse_number(words[3])},
                    parse_number(words[4])};
    if (move.speed < 0 || move.speed > kMostMetresPerSecond) {
      throw InputError(fmt::format("a speed must be from 0 to {} m/s, not {}", kMostMetresPerSecond,
                                   move.speed));
    }
    require_within_field(movement_.field, fmt::format("m{}", *number), move.to);
    node.moves.push_back(move);
    ++moves_;
    return true;
  }

  bool set_coordinate(std::uint32_t number, std::string_view axis, double metres) {
    Mentions& mentions = mentions_.at(number);
    Spot& start = movement_.nodes.at(number).start;
    if (axis != "x_" && axis != "y_") {
      return axis == "z_";
    }
    (axis == "x_" ? start.x : start.y) = metres;
    (axis == "x_" ? mentions.has_x : mentions.has_y) = true;
    // The line to blame is the one with the wrong figure.
    const Spot inside = movement_.field ? movement_.field->low : Spot{};
    require_within_field(
        movement_.field, fmt::format("m{}", number),
        {mentions.has_x ? start.x : inside.x, mentions.has_y ? start.y : inside.y});
    return true;
  }

  Movement movement_;
  std::map<std::uint32_t, Mentions> mentions_;
  std::vector<std::string_view> words_;
  std::size_t line_ = 0;
  std::size_t moves_ = 0;
};

}  // namespace

void require_within_field(const std::optional<Field>& field, std::string_view node, Spot spot) {
  const Field bounds = field.value_or(Field{{}, {kMostMetres, kMostMetres}});
  for (const auto& [axis, member] : {std::pair('x', &Spot::x), std::pair('y', &Spot::y)}) {
    if (spot.*member < bounds.low.*member || spot.*member > bounds.high.*member) {
      throw InputError(fmt::format(
          "node '{}' is outside the field: {} is {}, and the field goes from {} to {} m; "
          "'radio.field' sets it",
          printable(node), axis, spot.*member, bounds.low.*member, bounds.high.*member));
    }
  }
}

Movement read_ns2_movement(std::string_view text, const std::string& file,
                           std::optional<Field> field) {
  Ns2MovementReader reader(field);
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    try {
      reader.read(text.substr(0, end), number);
    } catch (const InputError& error) {
      throw InputError(file, number, error.what());
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return reader.finish(file);
}

}  // namespace fedsim
