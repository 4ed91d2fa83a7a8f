#include "coordinator/studies/sweep/study/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/units/decimal.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

/// Lets a range reach its end in spite of rounding.
constexpr double kRangeSlack = 1 + 1e-13;

/// Commas inside brackets, or inside a value that starts with a quote, belong to the value.
std::vector<std::string_view> split_axis_items(std::string_view list) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < list.size(); ++at) {
    const char letter = list[at];
    if (quote != 0) {
      at += quote == '"' && letter == '\\' ? 1 : 0;
      quote = letter == quote ? '\0' : quote;
    } else if (letter == '"' || letter == '\'') {
      quote = depth > 0 || trim_blanks(list.substr(start, at - start)).empty() ? letter : '\0';
    } else if (letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ']' || letter == '}') {
      depth = std::max(depth - 1, 0);
    } else if (letter == ',' && depth == 0) {
      items.push_back(trim_blanks(list.substr(start, at - start)));
      start = at + 1;
    }
  }
  items.push_back(trim_blanks(list.substr(start)));
  return items;
}

struct RangeBound {
  double number = 0;
  std::string unit;
  double last_digit = 1;  // What a 1 in that place is worth.
};

std::optional<RangeBound> read_range_bound(std::string_view text) {
  std::string_view unit = text = trim_blanks(text);
  const std::optional<Decimal> number = Decimal::take(unit);
  if (!number || number->is_negative() || !number->to_double()) {
    return std::nullopt;
  }
  const std::string_view written = text.substr(0, text.size() - unit.size());
  const std::size_t exponent = std::min(written.find_first_of("eE"), written.size());
  const std::size_t decimals = exponent - std::min(written.find('.'), exponent - 1) - 1;
  const double power = exponent < written.size() ? parse_number(written.substr(exponent + 1)) : 0;
  return RangeBound{*number->to_double(), std::string(trim_blanks(unit)),
                    std::pow(10.0, power - static_cast<double>(decimals))};
}

RangeBound in_unit(RangeBound bound, const std::string& unit) {
  using Reader = double (*)(const std::string&);
  constexpr std::array<Reader, 4> kReaders{
      [](const std::string& text) { return static_cast<double>(parse_time(text).count()); },
      [](const std::string& text) { return parse_rate(text).bits_per_second(); },
      [](const std::string& text) { return static_cast<double>(parse_size(text)); },
      [](const std::string& text) { return parse_ratio(text); }};
  if (bound.unit == unit || bound.number == 0) {
    return bound;
  }
  for (const Reader read : kReaders) {
    try {
      const double factor = read("1" + bound.unit) / read("1" + unit);
      return {bound.number * factor, unit, bound.last_digit * factor};
    } catch (const InputError&) {
      // They are not of this kind.
    }
  }
  throw InputError("its parts must have units of one kind, as in 1ms..1s:x10");
}

void add_axis_value(std::string value, std::vector<std::string>& values) {
  if (values.size() == kMostAxisValues) {
    throw InputError(fmt::format("a key may have at most {} values", kMostAxisValues));
  }
  values.push_back(std::move(value));
}

/// `rest` is what follows the two dots.
void add_axis_range(RangeBound from, std::string_view rest, std::vector<std::string>& values) {
  const std::size_t colon = rest.find(':');
  const std::string_view stride = colon == std::string_view::npos ? "" : rest.substr(colon + 1);
  const bool multiplies = stride.starts_with('x');
  const auto end = read_range_bound(rest.substr(0, colon));
  const auto given_step = read_range_bound(stride.substr(multiplies ? 1 : 0));
  if (!end || (colon != std::string_view::npos && !given_step)) {
    throw InputError("expected FROM..TO, FROM..TO:STEP or FROM..TO:xFACTOR");
  }
  from.unit = from.number == 0 && from.unit.empty() ? end->unit : from.unit;
  const RangeBound to = in_unit(*end, from.unit);
  if (to.number < from.number) {
    throw InputError("it ends below its start");
  }
  if (multiplies && (given_step->number <= 1 || !given_step->unit.empty() || from.number == 0)) {
    throw InputError("a factor must be a number above 1, and the start must be above 0");
  }
  const double step = !given_step  ? std::min(from.last_digit, to.last_digit)
                      : multiplies ? given_step->number
                                   : in_unit(*given_step, from.unit).number;
  if (step <= 0) {
    throw InputError("the step must be above 0");
  }
  double value = from.number;
  for (int count = 1; value <= to.number * kRangeSlack; ++count) {
    add_axis_value(fmt::format("{:.14g}{}", value, from.unit), values);
    value = multiplies ? value * step : from.number + count * step;
  }
}

void add_axis_item(std::string_view item, std::vector<std::string>& values) {
  if (item.empty()) {
    throw InputError("a value is empty");
  }
  const std::size_t dots = item.find("..");
  const auto from =
      dots == std::string_view::npos ? std::nullopt : read_range_bound(item.substr(0, dots));
  if (!from || from->unit.ends_with('/')) {  // Such as the path 2024/../net.gml.
    add_axis_value(std::string(item), values);
    return;
  }
  try {
    add_axis_range(*from, item.substr(dots + 2), values);
  } catch (const InputError& error) {
    throw InputError(fmt::format("the range '{}': {}", printable(item), error.what()));
  }
}

}  // namespace

SweepAxis parse_axis(std::string_view text) {
  // A name in the key may start with the sign, as in flows.=1+1.payload.
  std::size_t equals = text.find('=');
  while (equals != std::string_view::npos && text.substr(0, equals).ends_with('.')) {
    equals = text.find('=', equals + 1);
  }
  SweepAxis axis{std::string(trim_blanks(text.substr(0, equals)))};
  if (equals == std::string_view::npos || axis.key.empty()) {
    throw InputError("--vary: expected KEY=A,B,C, but found '" + printable(text) + "'");
  }
  try {
    for (const std::string_view item : split_axis_items(text.substr(equals + 1))) {
      add_axis_item(item, axis.values);
    }
    std::set<std::string_view> seen;
    for (const std::string& value : axis.values) {
      if (!seen.insert(value).second) {
        throw InputError("the value '" + printable(value) + "' is there twice");
      }
    }
  } catch (const InputError& error) {
    throw InputError("--vary " + printable(axis.key) + ": " + error.what());
  }
  return axis;
}

double grid_size(const std::vector<SweepAxis>& axes) {
  double size = 1;
  for (const SweepAxis& axis : axes) {
    size *= static_cast<double>(axis.values.size());
  }
  return size;
}

std::vector<SweepPoint> grid_points(const std::vector<SweepAxis>& axes) {
  std::vector<SweepPoint> points(static_cast<std::size_t>(grid_size(axes)),
                                 SweepPoint(axes.size()));
  for (std::size_t number = 0; number < points.size(); ++number) {
    for (std::size_t axis = axes.size(), rest = number; axis-- > 0;) {
      points[number][axis] = rest % axes[axis].values.size();
      rest /= axes[axis].values.size();
    }
  }
  return points;
}

std::vector<std::string> values_at(const std::vector<SweepAxis>& axes, const SweepPoint& point) {
  std::vector<std::string> values(axes.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    values[axis] = axes[axis].values[point[axis]];
  }
  return values;
}

std::string describe_point(const std::vector<SweepAxis>& axes, const SweepPoint& point) {
  std::string text;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    text += fmt::format("{}{}={}", axis > 0 ? ", " : "", printable(axes[axis].key),
                        printable(axes[axis].values[point[axis]]));
  }
  return text.empty() ? "the scenario as it is" : text;
}

}  // namespace fedsim
