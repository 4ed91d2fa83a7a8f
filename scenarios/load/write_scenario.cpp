#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <ostream>
#include <utility>

#include "common/units/quantities.hpp"
#include "scenarios/load/load_scenario.hpp"
#include "scenarios/load/radio/read_radio.hpp"
#include "scenarios/load/read/foreign_domains.hpp"
#include "scenarios/load/read/spellings.hpp"
#include "scenarios/load/routing/routing_source.hpp"
#include "scenarios/load/yaml/yaml_line.hpp"

namespace fedsim {
namespace {

/// A longer trace gets a line for each transfer, so that it can be read back piece by piece.
constexpr std::size_t kLongestOneLineTrace = 1000;

std::string queue_amount(double amount, const QueueSpec& queue) {
  return fmt::format("{}{}", amount, queue.in_bytes ? "B" : "");
}

YamlLine red_members(const QueueSpec& queue, const RedSpec& usual) {
  const RedSpec& red = queue.red;
  YamlLine line;
  if (red.min_threshold > 0) {
    line.add("min_threshold", queue_amount(red.min_threshold, queue));
  }
  if (red.max_threshold > 0) {
    line.add("max_threshold", queue_amount(red.max_threshold, queue));
  }
  line.add_unless(usual.weight, "weight", red.weight);
  line.add_unless(usual.max_probability, "max_probability", red.max_probability);
  line.add_unless(usual.mean_packet_bytes, "mean_packet", red.mean_packet_bytes);
  line.add_unless(usual.gentle, "gentle", red.gentle);
  return line;
}

/// `usual` is what a link has that says nothing.
YamlLine link_property_members(const LinkProperties& properties, const LinkProperties& usual) {
  const QueueSpec& queue = properties.queue;
  YamlLine line;
  line.add("rate", format_rate(properties.rate));
  line.add("delay", properties.delay);
  line.add("queue", queue_amount(queue.limit, queue));
  line.add_unless(usual.loss, "loss", properties.loss);
  line.add_unless(usual.framing, "framing", properties.framing);
  line.add_unless(usual.pcap_packets, "pcap", properties.pcap_packets);
  line.add_unless(usual.has_netflow, "netflow", properties.has_netflow);
  const bool has_red =
      queue.red != usual.queue.red || queue.red.min_threshold > 0 || queue.red.max_threshold > 0;
  const bool has_codel = queue.codel != usual.queue.codel;
  if (queue.discipline != usual.queue.discipline || has_red || has_codel) {
    line.add("discipline", kDisciplineNames.at(index(queue.discipline)));
  }
  line.add_unless(usual.queue.ecn, "ecn", queue.ecn);
  if (queue.mark_threshold > 0 || usual.queue.mark_threshold > 0) {
    line.add("mark_threshold", queue_amount(queue.mark_threshold, queue));
  }
  if (has_red) {
    line.add("red", red_members(queue, usual.queue.red).braced());
  }
  if (has_codel) {
    line.add("codel", fmt::format("{{target: {}, interval: {}}}", format_time(queue.codel.target),
                                  format_time(queue.codel.interval)));
  }
  return line;
}

void add_tcp_members(const TcpSpec& tcp, YamlLine& line) {
  const TcpSpec usual;
  line.add("congestion", tcp.congestion);
  line.add_unless(usual.window, "window", tcp.window);
  line.add_unless(usual.mss, "mss", tcp.mss);
  line.add_unless(usual.initial_window, "initial_window", tcp.initial_window);
  line.add_unless(usual.ack_every, "ack_every", tcp.ack_every);
  line.add_unless(usual.ack_delay, "ack_delay", tcp.ack_delay);
  line.add_unless(usual.min_timeout, "min_timeout", tcp.min_timeout);
  line.add_unless(usual.sack, "sack", tcp.sack);
  line.add_unless(usual.ecn, "ecn", tcp.ecn);
  line.add_unless(usual.handshake, "handshake", tcp.handshake);
}

void add_traffic_members(const Traffic& traffic, YamlLine& line) {
  const FlowProfile& profile = *traffic.profile;
  line.add_unless(Time{}, "start", traffic.start);
  if (traffic.stop <= kMaxTime) {
    line.add("stop", traffic.stop);
  }
  if (profile.type == FlowType::kUdp) {
    line.add("payload", traffic.bytes);
    line.add("interval", traffic.interval);
    line.add("arrivals", kArrivalsNames.at(index(profile.arrivals)));
    if (profile.arrivals == Arrivals::kOnOff) {
      line.add("mean_on", profile.mean_on);
      line.add("mean_off", profile.mean_off);
    }
    return;
  }
  if (traffic.bytes > 0 && profile.sizes.points.empty() && profile.trace.empty()) {
    line.add("bytes", traffic.bytes);
  }
  if (profile.type == FlowType::kWeb) {
    line.add("think", traffic.interval);
    line.add("request", profile.request_bytes);
  } else if (profile.type == FlowType::kTransfers && profile.trace.empty()) {
    line.add("interval", traffic.interval);
  }
  add_tcp_members(profile.tcp, line);
}

std::string traced_transfer_text(const TracedTransfer& transfer) {
  return fmt::format("[{}, {}, {}]", format_time(transfer.start), transfer.bytes,
                     transfer.response_bytes);
}

class ScenarioWriter {
 public:
  ScenarioWriter(const Scenario& scenario, const RoutingSource& routing, std::ostream& out)
      : scenario_(scenario), routing_(routing), out_(out) {}

  void write() {
    write_run_settings();
    write_link_defaults();
    write_distributions();
    write_list("nodes", scenario_.nodes, &ScenarioWriter::write_node);
    if (scenario_.radio) {
      write_radio(scenario_, out_);
    }
    write_list("links", scenario_.links, &ScenarioWriter::write_link);
    write_list("flows", scenario_.flows, &ScenarioWriter::write_flow);
    if (!scenario_.programs.empty()) {
      write_list("programs", scenario_.programs, &ScenarioWriter::write_program);
    }
    write_routing_keys(routing_, out_);
    write_foreign_domains(scenario_, out_);
  }

 private:
  template <class Spec>
  void write_list(std::string_view key, const std::vector<Spec>& specs,
                  void (ScenarioWriter::*write_entry)(const Spec&)) {
    out_ << key << ':';
    std::string_view before_entry = "\n";
    for (position_ = 0; position_ < specs.size(); ++position_) {
      if (!is_implied(specs[position_])) {
        out_ << std::exchange(before_entry, "");
        line_.clear();
        (this->*write_entry)(specs[position_]);
      }
    }
    out_ << (before_entry.empty() ? "" : " []\n");
  }

  [[nodiscard]] bool is_implied(const NodeSpec& node) const {
    return position_ < routing_.made_nodes && node.domain.empty() && !node.position &&
           node.speed == 0;
  }

  /// Configured links are all listed: they may have rates of their own, and be parallel.
  [[nodiscard]] bool is_implied(const LinkSpec& link) const {
    if (position_ >= scenario_.wire_count()) {
      return true;
    }
    const LinkSpec& usual = routing_.link_defaults;
    return position_ < routing_.made_links && routing_.configs.empty() &&
           link.weight == usual.weight && link.properties == usual.properties;
  }

  [[nodiscard]] bool is_implied(const FlowSpec& /*flow*/) const {
    return position_ >= scenario_.own_flow_count();
  }

  static bool is_implied(const ProgramSpec& /*program*/) { return false; }

  void write_link_defaults() {
    if (routing_.made_nodes > 0) {
      YamlLine line = link_property_members(routing_.link_defaults.properties, {});
      line.add_unless(LinkSpec{}.weight, "weight", routing_.link_defaults.weight);
      out_ << "defaults:\n  link: " << line.braced() << '\n';
    }
  }

  void write_line() { out_ << "  - {" << line_.members() << "}\n"; }

  void write_run_settings() {
    out_ << fmt::format("format: {}\nduration: {}\nseed: {}\n", kScenarioFormat,
                        format_time(scenario_.duration), scenario_.seed);
    if (scenario_.start_jitter > Time{}) {
      out_ << "start_jitter: " << format_time(scenario_.start_jitter) << '\n';
    }
    if (scenario_.series > Time{}) {
      out_ << "series: " << format_time(scenario_.series) << '\n';
    }
    if (scenario_.multipath != Multipath::kOff) {
      out_ << "multipath: " << kMultipathNames.at(index(scenario_.multipath)) << '\n';
    }
    if (scenario_.time_ratio != 1) {
      out_ << fmt::format("time_ratio: {}\n", scenario_.time_ratio);
    }
  }

  void write_distributions() {
    std::map<std::string, std::string> names_by_points;
    for (const FlowSpec& flow : scenario_.flows) {
      const FlowProfile& profile = *flow.traffic.profile;
      if (profile.sizes.points.empty() || size_names_.contains(&profile)) {
        continue;
      }
      std::string points;
      for (const auto& [bytes, probability] : profile.sizes.points) {
        points += fmt::format("    - [{}, {}]\n", bytes, probability);
      }
      const auto [named, is_new] =
          names_by_points.try_emplace(points, fmt::format("sizes{}", names_by_points.size() + 1));
      if (is_new) {
        out_ << (size_names_.empty() ? "distributions:\n  " : "  ") << named->second << ":\n"
             << points;
      }
      size_names_[&profile] = named->second;
    }
  }

  [[nodiscard]] std::string node_text(NodeId node) const {
    return yaml_scalar(scenario_.nodes[index(node)].name);
  }

  void write_node(const NodeSpec& node) {
    line_.add("name", yaml_scalar(node.name));
    if (!node.domain.empty()) {
      line_.add("domain", yaml_scalar(node.domain));
    }
    if (position_ >= routing_.made_nodes) {
      line_.add_unless(0U, "as", node.as_number);
    }
    line_.add_unless(false, "host", node.is_host);
    line_.add_unless(0.0, "speed", node.speed);
    if (node.position && node.position->geographic) {
      line_.add("latitude", node.position->y);
      line_.add("longitude", node.position->x);
    } else if (node.position) {
      line_.add("position", fmt::format("[{}, {}]", node.position->x, node.position->y));
    }
    write_line();
  }

  void write_link(const LinkSpec& link) {
    if (last_properties_ == nullptr || *last_properties_ != link.properties) {
      last_properties_ = &link.properties;
      last_property_members_ =
          link_property_members(link.properties, routing_.link_defaults.properties);
    }
    line_.add("between", fmt::format("[{}, {}]", node_text(link.a), node_text(link.b)));
    line_.add_all(last_property_members_);
    line_.add_unless(routing_.link_defaults.weight, "weight", link.weight);
    write_line();
  }

  void write_flow(const FlowSpec& flow) {
    const FlowProfile& profile = *flow.traffic.profile;
    const bool has_long_trace = profile.trace.size() > kLongestOneLineTrace;
    line_.clear(has_long_trace ? "\n    " : ", ");
    line_.add("name", yaml_scalar(flow.name));
    line_.add("type", kFlowTypeNames.at(index(profile.type)));
    line_.add("from", node_text(flow.from));
    line_.add("to", node_text(flow.to));
    if (const auto stated = routing_.stated_addresses.find(id_at<FlowId>(position_));
        stated != routing_.stated_addresses.end()) {
      line_.add("address", format_address(stated->second));
    }
    add_traffic_members(flow.traffic, line_);
    if (!profile.sizes.points.empty()) {
      line_.add("sizes", size_names_.at(&profile));
    }
    if (has_long_trace) {
      out_ << "  - " << line_.members() << "\n    trace:\n";
      for (const TracedTransfer& transfer : profile.trace) {
        out_ << "      - " << traced_transfer_text(transfer) << '\n';
      }
      return;
    }
    if (!profile.trace.empty()) {
      std::vector<std::string> transfers(profile.trace.size());
      std::ranges::transform(profile.trace, transfers.begin(), traced_transfer_text);
      line_.add("trace", fmt::format("[{}]", fmt::join(transfers, ", ")));
    }
    write_line();
  }

  void write_program(const ProgramSpec& program) {
    std::vector<std::string> words(program.command.size());
    std::ranges::transform(program.command, words.begin(), yaml_scalar);
    line_.add("host", node_text(program.host));
    line_.add("command", fmt::format("[{}]", fmt::join(words, ", ")));
    line_.add_unless(Time{}, "start", program.start);
    line_.add_unless(kNever, "stop", program.stop);
    line_.add("expect", program.expected_status ? std::to_string(*program.expected_status)
                                                : std::string("running"));
    line_.add("directory", yaml_scalar(program.directory));
    YamlLine members;
    for (const auto& [name, value] : program.environment) {
      members.add(yaml_scalar(name), yaml_scalar(value));
    }
    line_.add_unless(YamlLine().braced(), "environment", members.braced());
    members.clear();
    add_tcp_members(program.tcp, members);
    line_.add("tcp", members.braced());
    write_line();
  }

  const Scenario& scenario_;
  const RoutingSource& routing_;
  std::ostream& out_;
  std::size_t position_ = 0;  // Of the entry that is being written.
  YamlLine line_;
  std::map<const FlowProfile*, std::string> size_names_;
  const LinkProperties* last_properties_ = nullptr;  // Neighbouring links are mostly alike.
  YamlLine last_property_members_;
};

}  // namespace

void write_scenario(const Scenario& scenario, std::ostream& out) {
  const RoutingSource none;
  const bool has_source = scenario.routing != nullptr && scenario.routing->source != nullptr;
  ScenarioWriter(scenario, has_source ? *scenario.routing->source : none, out).write();
}

}  // namespace fedsim
