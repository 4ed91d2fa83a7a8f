#include "scenarios/router_configs/parse/dialect.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <utility>

#include "common/text/strings.hpp"
#include "scenarios/router_configs/parse/config_words.hpp"

namespace fedsim {
namespace {

struct IosInterfaceType {
  std::string_view name;
  double bandwidth;
};

constexpr std::array<IosInterfaceType, 9> kIosInterfaceTypes{{{"ethernet", 1e7},
                                                              {"fastethernet", 1e8},
                                                              {"gigabitethernet", 1e9},
                                                              {"tengigabitethernet", 1e10},
                                                              {"fortygigabitethernet", 4e10},
                                                              {"hundredgige", 1e11},
                                                              {"serial", 1.544e6},
                                                              {"loopback", 8e9},
                                                              {"null", 1e10}}};

struct DialectClues {
  std::optional<Dialect::Family> stated;
  bool names_frr = false;
  bool names_quagga = false;
  bool looks_like_ios = false;
  bool is_datacenter = false;
  bool is_before_7_4 = false;
};

bool is_version_before_7_4(std::string_view version) {
  std::pair<int, int> number{0, 0};
  const char* const end = version.data() + version.size();
  const auto [stop, error] = std::from_chars(version.data(), end, number.first);
  if (stop != end) {
    std::from_chars(stop + 1, end, number.second);
  }
  return error == std::errc{} && number < std::pair{7, 4};
}

void read_dialect_comment(std::string_view comment, DialectClues& clues) {
  const std::string text = lower_case(trim_blanks(comment.substr(1)));
  if (text == "dialect: frr") {
    clues.stated = Dialect::Family::kFrr;
  } else if (text == "dialect: quagga") {
    clues.stated = Dialect::Family::kQuagga;
  } else if (text == "dialect: cisco") {
    clues.stated = Dialect::Family::kCisco;
  }
}

void read_dialect_clue(std::string_view line, DialectClues& clues) {
  if (line.starts_with('!') || line.starts_with('#')) {
    read_dialect_comment(line, clues);
    return;
  }
  ConfigWords words(line);
  if (words.take_exactly("frr")) {
    clues.names_frr = true;
    if (words.take("defaults")) {
      clues.is_datacenter = words.take("datacenter");
    } else if (words.take("version")) {
      clues.is_before_7_4 = is_version_before_7_4(words.peek());
    }
  } else if (words.take_exactly("version")) {
    clues.looks_like_ios |= words.peek().find('.') != std::string_view::npos;  // RIP's has no dot.
  } else if (words.take_exactly("boot-start-marker")) {
    clues.looks_like_ios = true;
  } else if (words.take_exactly("ip")) {
    if (words.take("address")) {
      clues.looks_like_ios |= parse_address(words.peek()) && parse_address(words.peek(1));
    } else if (words.take_exactly("as-path") || words.take_exactly("community-list")) {
      clues.names_quagga = true;  // FRR has these under `bgp`.
    }
  }
}

Dialect::Family family_by(const DialectClues& clues) {
  if (clues.stated || clues.names_frr) {
    return clues.stated.value_or(Dialect::Family::kFrr);
  }
  if (clues.looks_like_ios) {
    return Dialect::Family::kCisco;
  }
  return clues.names_quagga ? Dialect::Family::kQuagga : Dialect::Family::kFrr;
}

}  // namespace

std::string Dialect::interface_name(std::string_view written) const {
  if (!is_cisco()) {
    return std::string(written);
  }
  std::string name = lower_case(written);
  const std::size_t letters = std::min(name.find_first_of("0123456789"), name.size());
  for (const IosInterfaceType& type : kIosInterfaceTypes) {
    if (letters > 0 && type.name.starts_with(name.substr(0, letters))) {
      return std::string(type.name) + name.substr(letters);
    }
  }
  return name;
}

bool Dialect::is_loopback(std::string_view interface) const {
  const std::string type = lower_case(interface.substr(0, interface.find_first_of("0123456789:")));
  return type == "loopback" || (!is_cisco() && type == "lo");
}

double Dialect::usual_bandwidth(std::string_view interface) const {
  if (!is_cisco()) {
    return family == Family::kFrr ? 1e10 : 1e7;
  }
  const auto type = std::ranges::find_if(
      kIosInterfaceTypes, [&](const auto& known) { return interface.starts_with(known.name); });
  return type == kIosInterfaceTypes.end() ? 1e9 : type->bandwidth;
}

Dialect detect_dialect(std::span<const ConfigText* const> files) {
  DialectClues clues;
  for (const ConfigText* file : files) {
    const std::string path = lower_case(file->name);
    clues.names_frr |= path.ends_with("/frr.conf") || path.find("/frr/") != std::string::npos;
    clues.names_quagga |= path.find("/quagga") != std::string::npos;
    for (std::string_view rest = file->text; !rest.empty();) {
      read_dialect_clue(trim_blanks(take_config_line(rest)), clues);
    }
  }
  Dialect dialect{.family = family_by(clues)};
  if (dialect.family != Dialect::Family::kFrr) {
    dialect.external_mrai = 30s;
    dialect.internal_mrai = dialect.is_cisco() ? 0s : 5s;
    dialect.bandwidth_unit = 1e3;
    dialect.reference_bandwidth = 1e8;
    dialect.requires_ebgp_policy = false;
    dialect.checks_networks = dialect.is_cisco();
    dialect.sends_communities = !dialect.is_cisco();
  } else if (clues.is_datacenter) {
    dialect.keepalive = 3s;
    dialect.hold = 9s;
    dialect.connect_retry = 10s;
    dialect.requires_ebgp_policy = false;
    dialect.has_deterministic_med = true;
  } else if (clues.is_before_7_4) {
    dialect.requires_ebgp_policy = false;
    dialect.checks_networks = false;
  }
  return dialect;
}

}  // namespace fedsim
