#include "scenarios/router_configs/folder/kathara_lab.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "scenarios/router_configs/parse/config_parser.hpp"

namespace fedsim {
namespace {

// These turn a command into lines of FRR. They give nothing for one that has no such meaning.

std::string address_lines(const std::string& interface, SubnetAddress added) {
  return fmt::format("interface {}\nip address {}/{}", interface.substr(0, interface.find(':')),
                     format_address(added.address), added.length);
}

/// Finds the value that follows a keyword, anywhere in the rest of the command.
ConfigWords words_after(ConfigWords words, std::string_view keyword) {
  while (words.left() > 0 && !words.take_exactly(keyword)) {
    words.advance();
  }
  return words;
}

SubnetAddress read_shell_subnet(ConfigWords& words, bool may_be_classful) {
  const bool has_length = words.peek().find('/') != std::string_view::npos;
  const std::string mask(words_after(words, "netmask").peek());
  const std::string text = fmt::format(
      "{}{} {}", words.name(), has_length || may_be_classful || !mask.empty() ? "" : "/32", mask);
  return ConfigWords(text).subnet_address(true);
}

std::string route_lines(ConfigWords& words, std::string_view gateway_keyword) {
  const bool is_black_hole = words.take_exactly("blackhole") || words.take_exactly("unreachable");
  const Prefix prefix =
      words.take_exactly("default") ? Prefix{} : read_shell_subnet(words, false).subnet();
  ConfigWords gateway = words_after(words, gateway_keyword);
  const std::string way = is_black_hole        ? "blackhole"
                          : gateway.left() > 0 ? format_address(gateway.address())
                                               : words_after(words, "dev").name();
  return fmt::format("ip route {} {}", format_prefix(prefix), way);
}

std::string translate_startup_command(ConfigWords words) {
  const std::string program = words.name();
  const std::string_view name = std::string_view(program).substr(program.rfind('/') + 1);
  for (ConfigWords rest = words; rest.left() > 0; rest.advance()) {
    if (rest.peek() == "-6" || rest.peek() == "inet6" || std::ranges::count(rest.peek(), ':') > 1) {
      return "";
    }
  }
  if (name == "ifconfig" && words.left() > 1) {
    const std::string interface = words.name();
    words.take_exactly("inet");
    return words.sees_address() ? address_lines(interface, read_shell_subnet(words, true)) : "";
  }
  if (name == "route" && words.take("add")) {
    words.advance(words.peek().starts_with('-') ? 1 : 0);
    return route_lines(words, "gw");
  }
  words.take_exactly("-4");
  if (name == "ip" && words.take("address") && words.take("add")) {
    const std::string interface = words_after(words, "dev").name();
    words.advance(words.peek() == "dev" ? 2 : 0);
    return address_lines(interface, read_shell_subnet(words, false));
  }
  return name == "ip" && words.take("route") && words.take("add") ? route_lines(words, "via") : "";
}

}  // namespace

LabSegments read_lab_segments(std::string_view text, ConfigPlace place) {
  LabSegments segments;
  for (; !text.empty(); ++place.line) {
    const std::string_view line = trim_blanks(take_config_line(text));
    const std::size_t open = line.find('[');
    if (line.starts_with('#') || open == std::string_view::npos || open > line.find('=')) {
      continue;
    }
    const std::size_t close = line.find(']', open);
    const std::size_t equals = line.find('=', close);
    if (equals == std::string_view::npos) {
      place.refuse(fmt::format("expected a line such as r1[0]=A, not '{}'", printable(line)));
    }
    if (const auto number = parse_config_number(line.substr(open + 1, close - open - 1))) {
      std::string_view value = line.substr(equals + 1);
      value.remove_prefix(std::min(value.size(), value.find_first_not_of(" \t\"'")));
      // A MAC address may follow a slash.
      segments[std::string(trim_blanks(line.substr(0, open)))][fmt::format("eth{}", *number)] =
          value.substr(0, value.find_first_of(" \t\"'/"));
    }
  }
  return segments;
}

void read_startup_script(std::string_view text, ConfigPlace place, RouterDraft& router,
                         ConfigNotes& notes) {
  for (; !text.empty(); ++place.line) {
    std::string_view line = take_config_line(text);
    line = line.substr(0, line.find('#'));
    while (!line.empty()) {
      const std::string_view command = line.substr(0, line.find_first_of(";&"));
      line.remove_prefix(std::min(line.size(), command.size() + 1));
      const ConfigWords words(command);
      if (words.left() == 0) {
        continue;
      }
      std::string lines;
      try {
        lines = translate_startup_command(words);
      } catch (const InputError& error) {
        notes.lack(place, fmt::format("'{}' is not supported: {}", printable(trim_blanks(command)),
                                      error.what()));
        continue;
      }
      if (lines.empty()) {
        notes.skip("startup command");
      }
      router.has_kernel_routes |= lines.starts_with("ip route");
      // The last line is the one that can be wrong, and it should have the command's number.
      const auto earlier = static_cast<std::size_t>(std::ranges::count(lines, '\n'));
      parse_config(lines, {place.file, place.line - earlier}, ConfigOrigin::kTyped, router, notes);
    }
  }
}

}  // namespace fedsim
