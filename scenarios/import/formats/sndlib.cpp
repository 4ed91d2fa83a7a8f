// SNDlib's network instances, in their native and XML forms.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/formats/xml_formats.hpp"
#include "scenarios/import/syntax/table_rows.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

/// An instance is a design problem, so many links have no capacity yet, only modules to buy.
void add_sndlib_link(TopologyDraft& draft, DraftEnds ends, double installed,
                     const std::vector<double>& modules) {
  DraftLink& link = draft.links.emplace_back(DraftLink{.ends = std::move(ends)});
  if (installed != 0 || !modules.empty()) {
    link.rate = BitRate{1e6 * (installed != 0 ? installed : std::ranges::max(modules))};
    draft.assume("Capacities are in Mbit/s.");
  }
  if (installed == 0 && !modules.empty()) {
    draft.assume("A link without installed capacity has its largest module.");
  }
}

/// The native form does not say whether coordinates are degrees or pixels.
void decide_sndlib_coordinates(TopologyDraft& draft) {
  bool fit_earth = true;
  bool all_whole = true;
  for (const DraftNode& node : draft.nodes) {
    const Position place = node.spec.position.value_or(Position{});
    fit_earth = fit_earth && std::abs(place.x) <= 180 && std::abs(place.y) <= 90;
    all_whole = all_whole && place.x == std::floor(place.x) && place.y == std::floor(place.y);
  }
  for (DraftNode& node : draft.nodes) {
    if (node.spec.position) {
      node.spec.position->geographic = fit_earth && !all_whole;
      draft.assume(node.spec.position->geographic ? "Coordinates are longitude and latitude."
                                                  : "Coordinates are those of a drawing.");
    }
  }
}

class NativeSndlibReader {
 public:
  explicit NativeSndlibReader(const TopologyFile& file) : file_(file), rows_(file, "()") {}

  TopologyDraft read() && {
    while (rows_.next()) {
      if (!rows_.words().front().starts_with('?')) {
        read_section();
      }
    }
    if (!has_links_) {
      file_.fail(file_.last_line(),
                 "there is no LINKS section; is the file cut off, or a solution?");
    }
    decide_sndlib_coordinates(draft_);
    return std::move(draft_);
  }

 private:
  void read_section() {
    rows_.expect(rows_.size() >= 2 && rows_.word(1) == "(", "a section, such as 'NODES ('");
    const std::string name = lower_case(rows_.word(0));
    const std::string end = fmt::format("the end of the section from line {}", rows_.line());
    has_links_ = has_links_ || name == "links";
    for (std::ptrdiff_t open = opened(); open > 0; open += opened()) {
      rows_.require_next(end);
      if (rows_.word(0) != ")") {
        read_row(name);
      }
    }
  }

  void read_row(std::string_view section) {
    if (section == "nodes") {
      read_node();
    } else if (section == "links") {
      read_link();
    } else if (section == "demands") {
      rows_.expect(rows_.size() == 8 && has_pair(),
                   "a demand: 'id ( source target ) unit value length'");
      draft_.demands.push_back({ends(), rows_.number(6, "a demand")});
    }
  }

  void read_node() {
    rows_.expect(rows_.size() == 1 || (rows_.size() == 5 && has_pair()),
                 "a node: 'id ( longitude latitude )'");
    DraftNode& node =
        draft_.nodes.emplace_back(DraftNode{std::string(rows_.word(0)), rows_.line()});
    if (rows_.size() > 1) {
      node.spec.position = Position{rows_.number(2, "a longitude"), rows_.number(3, "a latitude")};
    }
  }

  void read_link() {
    constexpr std::size_t kFirstModule = 10;
    rows_.expect(rows_.size() > kFirstModule && rows_.size() % 2 == 1 && has_pair() &&
                     rows_.word(kFirstModule - 1) == "(" && rows_.word(rows_.size() - 1) == ")",
                 "a link: 'id ( source target ) capacity cost cost cost ( modules )'");
    std::vector<double> modules;
    for (std::size_t at = kFirstModule; at + 1 < rows_.size(); at += 2) {
      modules.push_back(rows_.number(at, "a module's capacity"));
    }
    add_sndlib_link(draft_, ends(), rows_.number(5, "a capacity"), modules);
  }

  [[nodiscard]] bool has_pair() const { return rows_.word(1) == "(" && rows_.word(4) == ")"; }
  [[nodiscard]] DraftEnds ends() const {
    return {std::string(rows_.word(2)), std::string(rows_.word(3)), rows_.line()};
  }
  /// How many more brackets the line opens than it closes.
  [[nodiscard]] std::ptrdiff_t opened() const {
    return std::ranges::count(rows_.words(), "(") - std::ranges::count(rows_.words(), ")");
  }

  const TopologyFile& file_;
  TableRows rows_;
  TopologyDraft draft_;
  bool has_links_ = false;
};

class XmlSndlibReader {
 public:
  explicit XmlSndlibReader(const XmlFile& xml) : xml_(xml) {}

  TopologyDraft read() && {
    const pugi::xml_node nodes = child(xml_.root(), "nodes");
    const bool geographic =
        std::string_view(nodes.attribute("coordinatesType").value()) == "geographical";
    for (const pugi::xml_node node : children_named(nodes, "node")) {
      read_node(node, geographic);
    }
    for (const pugi::xml_node link : children_named(child(xml_.root(), "links"), "link")) {
      read_link(link);
    }
    const pugi::xml_node demands = descendant_named(xml_.root(), "demands");
    for (const pugi::xml_node demand : children_named(demands, "demand")) {
      draft_.demands.push_back({ends(demand), number(demand, "demandValue")});
    }
    return std::move(draft_);
  }

 private:
  void read_node(pugi::xml_node element, bool geographic) {
    DraftNode node{xml_.required_attribute(element, "id"), xml_.line(element)};
    if (const pugi::xml_node place = descendant_named(element, "coordinates")) {
      node.spec.position = Position{number(place, "x"), number(place, "y"), geographic};
    }
    draft_.nodes.push_back(std::move(node));
  }

  void read_link(pugi::xml_node link) {
    std::vector<double> modules;
    for (const pugi::xml_node offer :
         children_named(descendant_named(link, "additionalModules"), "addModule")) {
      modules.push_back(number(offer, "capacity"));
    }
    const pugi::xml_node installed = descendant_named(link, "preInstalledModule");
    add_sndlib_link(draft_, ends(link), installed.empty() ? 0 : number(installed, "capacity"),
                    modules);
  }

  [[nodiscard]] pugi::xml_node child(pugi::xml_node parent, std::string_view name) const {
    const pugi::xml_node found = descendant_named(parent, name);
    if (found.empty()) {
      xml_.fail(parent, fmt::format("<{}> has no <{}>", local_name(parent), name));
    }
    return found;
  }
  [[nodiscard]] std::string text(pugi::xml_node parent, std::string_view name) const {
    return std::string(trim_white_space(child(parent, name).text().get()));
  }
  [[nodiscard]] double number(pugi::xml_node parent, std::string_view name) const {
    return xml_.file().number(text(parent, name), xml_.line(child(parent, name)), name);
  }
  [[nodiscard]] DraftEnds ends(pugi::xml_node parent) const {
    return {text(parent, "source"), text(parent, "target"), xml_.line(parent)};
  }

  const XmlFile& xml_;
  TopologyDraft draft_;
};

}  // namespace

bool starts_like_sndlib(std::string_view text) {
  WordLines lines(text);
  return lines.next() && equal_ignoring_case(lines.words().front(), "?SNDlib");
}

TopologyDraft read_sndlib(const TopologyFile& file) {
  return NativeSndlibReader(file).read();
}

TopologyDraft read_sndlib_xml(const XmlFile& xml) {
  return XmlSndlibReader(xml).read();
}

}  // namespace fedsim
