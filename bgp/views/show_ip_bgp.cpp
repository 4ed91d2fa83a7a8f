#include "bgp/views/show_ip_bgp.hpp"

#include <fmt/core.h>

#include <string_view>

namespace fedsim {
namespace {

// Tools that read a router's output look for these very lines.
constexpr std::string_view kViewLegend =
    "Status codes:  s suppressed, d damped, h history, * valid, > best, = multipath,\n"
    "               i internal, r RIB-failure, S Stale, R Removed\n"
    "Nexthop codes: @NNN nexthop's vrf id, < announce-nh-self\n"
    "Origin codes:  i - IGP, e - EGP, ? - incomplete\n"
    "RPKI validation codes: V valid, I invalid, N Not found\n"
    "\n"
    "   Network          Next Hop            Metric LocPrf Weight Path\n";

std::string view_status(const TableEntry& entry) {
  const char validity = entry.is_valid ? '*' : ' ';
  const char choice = entry.is_best ? '>' : ' ';
  return {entry.is_suppressed ? 's' : validity, entry.is_damped ? 'd' : choice,
          entry.is_internal ? 'i' : ' '};
}

/// A prefix that fills its column gets a line to itself.
std::string view_network(Prefix prefix) {
  constexpr std::size_t kWidth = 17;
  constexpr std::size_t kStatusWidth = 3;
  const std::string text = format_prefix(prefix);
  return text.size() < kWidth ? text : text + '\n' + std::string(kStatusWidth + kWidth, ' ');
}

std::string view_number(std::optional<std::uint32_t> number) {
  return number ? std::to_string(*number) : "";
}

std::string view_line(const TableEntry& entry, bool names_prefix) {
  constexpr std::string_view kOriginCodes = "ie?";
  const PathAttributes& route = *entry.attributes;
  return fmt::format("{}{:17}{:16}{:>10}{:>7}{:>7} {}{}{}\n", view_status(entry),
                     names_prefix ? view_network(entry.prefix) : "", format_address(route.next_hop),
                     view_number(route.med), view_number(route.local_preference), entry.weight,
                     format_as_path(route.as_path), route.as_path.empty() ? "" : " ",
                     kOriginCodes[index(route.origin)]);
}

}  // namespace

std::string show_ip_bgp(const TableView& view) {
  if (view.entries.empty()) {
    return "No BGP prefixes displayed, 0 exist\n";
  }
  std::string text = fmt::format(
      "BGP table version is {}, local router ID is {}, vrf id 0\n"
      "Default local pref {}, local AS {}\n{}",
      view.version, format_address(view.router_id), view.default_local_preference, view.as_number,
      kViewLegend);
  std::size_t prefixes = 0;
  for (std::size_t i = 0; i < view.entries.size(); ++i) {
    const bool is_first = i == 0 || view.entries[i].prefix != view.entries[i - 1].prefix;
    prefixes += is_first ? 1 : 0;
    text += view_line(view.entries[i], is_first);
  }
  return text +
         fmt::format("\nDisplayed  {} routes and {} total paths\n", prefixes, view.entries.size());
}

}  // namespace fedsim
