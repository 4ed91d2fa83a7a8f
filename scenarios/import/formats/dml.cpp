// The topology of a model in the Domain Modeling Language of SSFNet and S3FNet.

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "scenarios/import/dml/dml_net.hpp"
#include "scenarios/import/formats/formats.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

template <class Value>
std::optional<Value> lesser_given(const std::optional<Value>& a, const std::optional<Value>& b) {
  return a && b ? std::min(a, b) : std::max(a, b);  // An empty optional is below every value.
}

/// Multiplies a net out into nodes, named by their addresses, and links.
class DmlExpander {
 public:
  explicit DmlExpander(const DmlNet& top) : top_line_(top.source->line) { expand(top, "", 0); }

  TopologyDraft finish() && { return std::move(draft_); }

 private:
  struct End {
    std::string node;
    DmlInterface port;
  };

  void expand(const DmlNet& net, const std::string& prefix, std::uint32_t as_number) {
    if (net.is_as) {
      as_number = ++as_count_;
    }
    for (const DmlMachine& machine : net.machines) {
      for (std::uint64_t id = machine.ids.first; id <= machine.ids.last; ++id) {
        const std::string address = prefix + std::to_string(id);
        if (!machines_.emplace(address, &machine).second) {
          machine.source.fail(fmt::format("a second router or host has the address {}", address));
        }
        draft_.nodes.push_back(
            {address, top_line_, {.as_number = as_number, .is_host = machine.is_host}});
      }
    }
    for (const auto& subnet : net.subnets) {
      for (std::uint64_t id = subnet->ids.first; id <= subnet->ids.last; ++id) {
        expand(*subnet, fmt::format("{}{}:", prefix, id), as_number);
      }
    }
    for (std::size_t i = 0; i < net.links.size(); ++i) {
      if (net.links[i].attachments.size() == 2) {
        const DmlLink& link = net.links[i];
        connect(end_of(link.attachments[0], prefix), end_of(link.attachments[1], prefix),
                link.delay);
      } else {
        add_lan(net.links[i], prefix,
                {fmt::format("{}lan{}", prefix, i), top_line_, {.as_number = as_number}});
      }
    }
    if (net.is_as) {
      draft_.assume("ASes are numbered from 1, in the order of the file.");
    }
  }

  void add_lan(const DmlLink& link, const std::string& prefix, const DraftNode& hub) {
    draft_.nodes.push_back(hub);
    for (const DmlLink::Attachment& attachment : link.attachments) {
      connect(end_of(attachment, prefix), {hub.id},
              link.delay ? std::optional(*link.delay / 2) : std::nullopt);
    }
    draft_.assume("A link with more than two ends is a switch, with half the delay to each end.");
  }

  [[nodiscard]] End end_of(const DmlLink::Attachment& attachment, const std::string& prefix) const {
    End end{prefix + attachment.machine};
    const auto machine = machines_.find(end.node);
    if (machine == machines_.end()) {
      attachment.source.fail(
          fmt::format("no router or host has the address {}", cite(attachment.machine)));
    }
    const auto& interfaces = machine->second->interfaces;
    const auto found = interfaces.lower_bound(attachment.port);
    if (found != interfaces.end() && found->second.ids.first <= attachment.port) {
      end.port = found->second;
    }
    return end;
  }

  void connect(const End& a, const End& b, std::optional<Time> delay) {
    DraftLink link{.ends = {a.node, b.node, top_line_},
                   .rate = lesser_given(a.port.rate, b.port.rate),
                   .queue_bytes = lesser_given(a.port.buffer_bytes, b.port.buffer_bytes)};
    const std::optional<Time> latency = std::max(a.port.latency, b.port.latency);
    if (delay || latency) {
      link.delay_seconds = to_seconds(delay.value_or(Time{}) + latency.value_or(Time{}));
    }
    if (a.port.rate && b.port.rate && a.port.rate != b.port.rate) {
      draft_.assume("A link between unequal interfaces has the lower bit rate.");
    }
    draft_.links.push_back(std::move(link));
  }

  std::size_t top_line_;
  TopologyDraft draft_;
  std::unordered_map<std::string, const DmlMachine*> machines_;
  std::uint32_t as_count_ = 0;
};

}  // namespace

bool starts_like_dml(std::string_view text) {
  return first_list_key(text).has_value();
}

TopologyDraft read_dml(const TopologyFile& file) {
  DmlModel model(file);
  TopologyDraft draft = DmlExpander(*read_dml_net(model)).finish();
  for (const std::string& name : model.dictionaries_used()) {
    draft.assume(fmt::format("Definitions that the file lacks come from {}.", cite(name)));
  }
  draft.assume("Only the topology is read, not the model's protocols or traffic.");
  return draft;
}

}  // namespace fedsim
