#include "scenarios/import/dml/dml_net.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "common/units/quantities.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

std::uint32_t dml_whole_number(DmlEntry entry) {
  return entry.file->whole_number(entry->value, entry->line, cite(entry->key));
}

Time dml_seconds(DmlEntry entry) {
  return entry.file->parse(parse_seconds, entry->value, entry->line, entry->key);
}

DmlLink::Attachment read_dml_attachment(DmlEntry attach) {
  const std::string_view address = attach->value;
  const std::size_t open = address.find('(');
  const auto port = open == std::string_view::npos || !address.ends_with(')')
                        ? std::nullopt
                        : as_whole_number(address.substr(open + 1, address.size() - open - 2));
  if (!port) {
    attach.fail(fmt::format("expected an address such as 0:1(2), not {}", cite(address)));
  }
  return {attach, std::string(address.substr(0, open)), *port};
}

class DmlNetReader {
 public:
  explicit DmlNetReader(DmlModel& model) : model_(model) {}

  std::shared_ptr<const DmlNet> read_net(DmlEntry source, std::size_t depth) {
    const auto known = nets_.find(source.entry);
    if (depth + (known == nets_.end() ? 1 : known->second->levels) > kMaxTopologyNesting) {
      source.fail(fmt::format("a Net contains itself, or Nets nest more than {} deep",
                              kMaxTopologyNesting));
    }
    if (known != nets_.end()) {
      return known->second;
    }
    DmlNet net{.source = source, .ids = depth == 0 ? DmlIds{} : read_ids(source)};
    const std::optional<DmlEntry> status = model_.first(source, "as_status");
    net.is_as = status && equal_ignoring_case((*status)->value, "boundary");
    for (const DmlEntry entry : model_.all(source, "net")) {
      const DmlNet& subnet = *net.subnets.emplace_back(read_net(entry, depth + 1));
      net.levels = std::max(net.levels, subnet.levels + 1);
      add_parts(net, entry, subnet.ids, subnet.parts);
    }
    for (const char* kind : {"router", "host"}) {
      for (const DmlEntry entry : model_.all(source, kind)) {
        add_parts(net, entry, net.machines.emplace_back(read_machine(entry)).ids, 1);
      }
    }
    for (const DmlEntry entry : model_.all(source, "link")) {
      const DmlLink& link = net.links.emplace_back(read_link(entry));
      add_parts(net, entry, {}, static_cast<double>(link.attachments.size() - 1));
    }
    return nets_[source.entry] = std::make_shared<DmlNet>(std::move(net));
  }

 private:
  static void add_parts(DmlNet& net, DmlEntry cause, DmlIds copies, double parts) {
    net.parts += static_cast<double>(copies.last - copies.first + 1) * parts;
    if (net.parts > kMaxDmlParts) {
      cause.fail(
          fmt::format("the model expands to more than {} nets, nodes and links", kMaxDmlParts));
    }
  }

  DmlIds read_ids(DmlEntry owner) {
    const std::optional<DmlEntry> range = model_.first(owner, "idrange");
    const std::optional<DmlEntry> id = model_.first(owner, "id");
    const auto first = range ? model_.first(*range, "from") : id;
    const auto last = range ? model_.first(*range, "to") : id;
    if (!first || !last) {
      owner.fail(fmt::format("the {} needs 'id N' or 'idrange [from M to N]'", owner->key));
    }
    const DmlIds ids{dml_whole_number(*first), dml_whole_number(*last)};
    if (ids.last < ids.first) {
      last->fail("the idrange ends before it starts");
    }
    return ids;
  }

  DmlMachine read_machine(DmlEntry source) {
    DmlMachine machine{source, read_ids(source), source->has_key("host")};
    for (const DmlEntry entry : model_.all(source, "interface")) {
      if (++interfaces_read_ > kMaxDmlParts) {
        entry.fail(fmt::format("the model expands to more than {} interfaces", kMaxDmlParts));
      }
      DmlInterface port{read_ids(entry)};
      if (const auto rate = model_.first(entry, "bitrate")) {
        port.rate = rate->file->parse(parse_rate, std::string((*rate)->value) + "bps",
                                      (*rate)->line, "bitrate");
      }
      if (const auto latency = model_.first(entry, "latency")) {
        port.latency = dml_seconds(*latency);
      }
      if (const auto buffer = model_.first(entry, "buffer")) {
        port.buffer_bytes = dml_whole_number(*buffer);
      }
      machine.interfaces.emplace(port.ids.last, port);
    }
    return machine;
  }

  DmlLink read_link(DmlEntry source) {
    DmlLink link;
    for (const DmlEntry attach : model_.all(source, "attach")) {
      link.attachments.push_back(read_dml_attachment(attach));
    }
    if (link.attachments.size() < 2) {
      source.fail("a link needs at least two 'attach' entries");
    }
    // SSFNet has the first; S3FNet has the sum of the other two.
    for (const char* key : {"delay", "min_delay", "prop_delay"}) {
      if (const auto delay = model_.first(source, key)) {
        link.delay = link.delay.value_or(Time{}) + dml_seconds(*delay);
      }
    }
    return link;
  }

  DmlModel& model_;
  double interfaces_read_ = 0;
  std::unordered_map<const BracketEntry*, std::shared_ptr<const DmlNet>> nets_;
};

}  // namespace

std::shared_ptr<const DmlNet> read_dml_net(DmlModel& model) {
  std::vector<DmlEntry> nets = model.all(model.root(), "net");
  std::erase_if(nets, [](DmlEntry net) { return !net->is_list; });
  if (nets.empty()) {
    const TopologyFile& file = *model.root().file;
    file.fail(file.last_line(),
              "the file ends without a top-level Net; if it is a dictionary, "
              "load the model that refers to it");
  }
  if (nets.size() > 1) {
    nets[1].fail("a second top-level Net");
  }
  return DmlNetReader(model).read_net(nets.front(), 0);
}

}  // namespace fedsim
