#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/ids.hpp"
#include "scenarios/router_configs/parse/config_commands.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMostAddressesOfInterface = 4096;

InterfaceDraft& open_interface(ConfigLine& line) {
  return line.router.interface(line.section.name);
}

void read_interface_address(ConfigLine& line) {
  auto& addresses = open_interface(line).addresses;
  if (line.is_no && line.left() == 0) {
    addresses.clear();
    return;
  }
  if (line.take("dhcp") || line.take("negotiated") || abbreviates(line.peek(1), "peer")) {
    throw UnsupportedLine("");
  }
  const SubnetAddress added = line.subnet_address();
  const bool is_secondary = line.take("secondary");
  line.advance(line.take("label") ? 1 : 0);
  const std::uint32_t first_byte = index(added.address) >> 24;
  if (first_byte == 127) {
    line.skip();
    return;
  }
  if (added.address == Address{} || added.length == 0 || first_byte >= 224) {
    throw InputError("an interface cannot have this address");
  }
  const auto known = std::ranges::find_if(
      addresses, [&](const auto& other) { return other.first.address == added.address; });
  if (known != addresses.end() && line.is_no) {
    addresses.erase(known);
  } else if (known != addresses.end()) {
    known->first = added;
  } else if (!line.is_no && line.router.dialect.is_cisco() && !is_secondary) {
    addresses.resize(std::max<std::size_t>(addresses.size(), 1));
    addresses.front() = {added, line.place};
  } else if (!line.is_no) {
    if (addresses.size() == kMostAddressesOfInterface) {
      throw InputError("an interface may have at most 4096 addresses");
    }
    addresses.emplace_back(added, line.place);
  }
}

void read_interface_bandwidth(ConfigLine& line) {
  if (line.is_no) {
    open_interface(line).bandwidth.reset();
  } else if (line.take("inherit") || line.take("receive") || line.take("qos-reference")) {
    line.skip();
  } else {
    const double unit = line.router.dialect.bandwidth_unit;
    open_interface(line).bandwidth = unit * line.number(1, unit > 1e3 ? 1'000'000 : 1'000'000'000);
  }
}

void read_interface_speed(ConfigLine& line) {
  open_interface(line).speed.reset();
  if (!line.is_no && line.sees_number()) {
    open_interface(line).speed = 1e6 * line.number(1, 1'000'000);
  }
  line.advance(line.left());
}

void read_interface_area(ConfigLine& line) {
  if (line.is_no) {
    open_interface(line).ospf_area.reset();
  } else {
    open_interface(line).ospf_area = line.dotted_or_number();
    line.router.igp(IgpKind::kOspf).is_running |= line.router.dialect.is_cisco();
  }
}

/// `ip ospf 1 area 0`, and whatever else under `ip ospf` has no command of its own.
void read_other_ospf_line(ConfigLine& line) {
  line.advance(line.sees_number() ? 1 : 0);
  if (line.take_exactly("area")) {
    read_interface_area(line);
  } else {
    unsupported_command(line);
  }
}

void read_ospf_cost(ConfigLine& line) {
  open_interface(line).ospf_cost.reset();
  if (!line.is_no) {
    open_interface(line).ospf_cost = static_cast<std::uint16_t>(line.number(1, 65535));
  }
}

void read_isis_metric(ConfigLine& line) {
  line.advance(line.peek().starts_with("level-") ? 1 : 0);
  const std::uint32_t metric = line.is_no ? 10 : line.number(1, 16'777'215);
  if (metric > 65535) {
    throw UnsupportedLine(": the highest cost is 65535");
  }
  open_interface(line).isis_metric = static_cast<std::uint16_t>(metric);
  line.advance(line.left());
}

ConfigAction passive_in(IgpKind kind) {
  return
      [kind](ConfigLine& line) { line.router.igp(kind).passive[line.section.name] = !line.is_no; };
}

}  // namespace

void open_interface_section(ConfigLine& line) {
  const std::string name = line.interface_name();
  if (line.is_no) {
    line.router.interface(name) = {.name = name};
    return;
  }
  if (line.take("vrf") && !line.take_exactly("default")) {
    line.section = {ConfigSection::Kind::kForeign, "vrf"};
    throw UnsupportedLine(": there is one routing table");
  }
  if (name == "range") {
    skip_section(line);
    return;
  }
  line.advance(line.left());  // Such as `point-to-point`.
  line.router.interface(name);
  line.section = {ConfigSection::Kind::kInterface, name};
}

const ConfigCommands& interface_commands() {
  static const ConfigCommands commands{
      {"ip address", read_interface_address},
      {"shutdown", [](ConfigLine& line) { open_interface(line).is_shut_down = !line.is_no; }},
      {"bandwidth", read_interface_bandwidth},
      {"speed", read_interface_speed},
      {"ip ospf area", read_interface_area},
      {"ip ospf cost|ospf cost", read_ospf_cost},
      {"ip ospf passive", passive_in(IgpKind::kOspf)},
      {"ip ospf", read_other_ospf_line},
      {"ip router isis",
       [](ConfigLine& line) {
         open_interface(line).runs_isis = !line.is_no;
         line.advance();
       }},
      {"isis metric", read_isis_metric},
      {"isis passive", passive_in(IgpKind::kIsis)},
      {"ip access-group", approximated_command("packets are not filtered")},
      {"ip nat", approximated_command("addresses are not translated")},
      {"ip policy|pbr-policy|ip unnumbered|ip vrf|vrf forwarding|vrf member|ip router|"
       "ip summary-address|tunnel destination",
       unsupported_command},
      {"description|ipv6|ipv6 router|isis|ip rip|bfd|link-detect|multicast|mtu|ip ospf network|"
       "ip ospf hello-interval|ip ospf dead-interval|ip ospf retransmit-interval|"
       "ip ospf transmit-delay|ip ospf priority|ip ospf authentication|ip ospf authentication-key|"
       "ip ospf message-digest-key|ip ospf mtu-ignore|ip ospf bfd",
       skip_command},
  };
  return commands;
}

}  // namespace fedsim
