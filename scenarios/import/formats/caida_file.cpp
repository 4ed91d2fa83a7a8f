#include "scenarios/import/formats/caida_file.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <charconv>

#include "common/errors/errors.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

std::string_view take_caida_part(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return trim_blanks(part);
}

std::string_view take_caida_field(std::string_view& line, char separator) {
  const std::string_view field = take_caida_part(line, separator);
  const bool is_quoted = field.size() >= 2 && field.starts_with('"') && field.ends_with('"');
  return is_quoted ? field.substr(1, field.size() - 2) : field;
}

bool is_caida_comment(std::string_view line) {
  // What a spreadsheet leaves in place of a number.
  for (const std::string_view error : {"#N/A", "#REF!", "#VALUE!", "#NUM!", "#NAME?", "#DIV/0!"}) {
    if (line.starts_with(error)) {
      return false;
    }
  }
  return line.starts_with('#') || line.starts_with("\"#");
}

/// Moves past comments and blank lines. Returns an empty line at the end.
std::string_view take_caida_line(std::string_view& text, std::uint32_t& line_number) {
  while (!text.empty()) {
    const std::string_view line = take_caida_part(text, '\n');
    ++line_number;
    if (line.find_first_not_of("|,; \t") != std::string_view::npos && !is_caida_comment(line)) {
      return line;
    }
  }
  return {};
}

AsNumber parse_caida_number(std::string_view word) {
  AsNumber number = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
  if (error != std::errc{} || end != word.end() || number == 0) {
    throw InputError(fmt::format("{} is not an AS number from 1 to 4294967295", cite(word)));
  }
  return number;
}

/// A file that went through a spreadsheet has another separator, and may have empty columns.
Relationship parse_caida_line(std::string_view line) {
  const std::size_t first_separator = line.find_first_of("|,;\t");
  const char separator = line.find('|') == std::string_view::npos && first_separator < line.size()
                             ? line[first_separator]
                             : '|';
  std::string_view rest = line;
  std::array<std::string_view, 4> fields;
  for (std::string_view& field : fields) {
    field = take_caida_field(rest, separator);
  }
  // The fourth field names sources, such as `bgp,mlp`.
  const bool has_more = rest.find_first_not_of("| \t") < rest.size() && separator == '|';
  if (fields[2].empty() || has_more) {
    throw InputError(
        fmt::format("expected 'provider|customer|-1' or 'peer|peer|0', but found {}", cite(line)));
  }
  return parse_relationship(fields[0], fields[1], fields[2]);
}

}  // namespace

bool starts_like_caida(std::string_view text) {
  std::uint32_t line_number = 0;
  const std::string_view line = take_caida_line(text, line_number);
  const std::size_t end = line.find_first_not_of("0123456789 \t");
  return end > 0 && end < line.size() && line[end] == '|';
}

Relationship parse_relationship(std::string_view first, std::string_view second,
                                std::string_view kind) {
  const Relationship pair{parse_caida_number(first), parse_caida_number(second), kind == "0"};
  if (!pair.are_peers && kind != "-1") {
    throw InputError(
        fmt::format("a relationship is -1 for a provider and its customer, or 0 for peers, not {}",
                    cite(kind)));
  }
  return pair;
}

AsRelationships read_caida(std::string_view text, const std::string& file) {
  std::vector<Relationship> pairs;
  std::uint32_t line_number = 0;
  while (pairs.size() <= kMostRelationships) {
    const std::string_view line = take_caida_line(text, line_number);
    if (line.empty()) {
      break;
    }
    try {
      pairs.push_back(parse_caida_line(line));
    } catch (const InputError& error) {
      throw InputError(file, line_number, error.what());
    }
    pairs.back().line = line_number;
  }
  if (pairs.empty()) {
    throw InputError(file, 0, "holds no AS relationships");
  }
  return {std::move(pairs), file};
}

Topology as_topology(const AsRelationships& relationships, const LinkSpec& defaults) {
  Topology topology;
  topology.nodes.reserve(relationships.numbers().size());
  for (const AsNumber number : relationships.numbers()) {
    topology.nodes.push_back({.name = fmt::format("as{}", number), .as_number = number});
  }
  topology.links.reserve(relationships.pairs().size());
  for (const Relationship& pair : relationships.pairs()) {
    LinkSpec& link = topology.links.emplace_back(defaults);
    link.a = id_at<NodeId>(relationships.position_of(pair.first));
    link.b = id_at<NodeId>(relationships.position_of(pair.second));
  }
  return topology;
}

}  // namespace fedsim
