#include "scenarios/load/routing/replays.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/text/printable.hpp"
#include "scenarios/load/read/values.hpp"
#include "scenarios/mrt/mrt_replay.hpp"

namespace fedsim {
namespace {

constexpr double kSlowestStatedReplay = 1e-3;
constexpr double kFastestStatedReplay = 1e9;

struct StatedReplay {
  const RoutingDraft& draft;
  ReplayRequest request;
};

void read_replayed_peers(StatedReplay& replay, const YamlNode& list) {
  if (!list.is_null()) {
    list.for_each_entry(
        [&replay](const YamlNode& peer) { replay.request.peers.push_back(read_name(peer)); });
  }
}

constexpr auto kReplayKeys = std::to_array<Key<StatedReplay>>({
    {"file", "An MRT file.", kinds::kName.required(),
     [](auto& r, auto& value) { r.request.file = r.draft.reading.path_named(value); }},
    {"into", "The router that hears it.", kinds::kName.required(),
     [](auto& r, auto& value) { r.request.router = r.draft.speaker_named(value); }},
    {"start", "When its first record is played.", kinds::kTime.usually("0s"),
     [](auto& r, auto& value) { r.request.start = read_time(value); }},
    {"peers", "Which of its peers, by address or AS number. By default, all.",
     list_of(kinds::kName), read_replayed_peers},
    {"speed", "A multiple of its own pace.",
     kinds::kNumber.within(kSlowestStatedReplay, kFastestStatedReplay).usually("1"),
     [](auto& r, auto& value) {
       r.request.speed = read_number(value, kSlowestStatedReplay, kFastestStatedReplay);
     }},
});

ReplayRequest read_replay_request(const YamlNode& entry, const RoutingDraft& draft) {
  allow_only_keys(entry, kReplayKeys);
  StatedReplay replay{draft};
  read_in_table_order(entry, kReplayKeys, replay);
  return std::move(replay.request);
}

void add_stated_replay(const ReplayRequest& request, const YamlNode& entry, RoutingDraft& draft) {
  RouterConfig& router = *draft.routers[index(request.router)];
  MrtReplay replay;
  try {
    replay = read_mrt_replay(request, router);
  } catch (const InputError& error) {
    entry.member("file").fail(error.what());
  }
  std::ranges::move(replay.neighbors, std::back_inserter(router.neighbors));
  const std::string name = request.file.filename().string();
  if (!replay.skipped.empty()) {
    draft.reading.assumptions.push_back(printable(name) + ": " + replay.skipped);
  }
  if (!draft.falls_in_run(request.start)) {
    return;
  }
  draft.spec.events.push_back(
      {request.start, fmt::format("replay {} {}", name, draft.name_of(request.router))});
  const auto late =
      std::ranges::lower_bound(replay.orders, draft.scenario.duration, {}, &TimedOrder::at);
  if (late != replay.orders.end()) {
    draft.reading.assumptions.push_back(
        fmt::format("{}: {} of its {} updates come after the end of the run.", printable(name),
                    replay.orders.end() - late, replay.orders.size()));
  }
  std::move(replay.orders.begin(), late, std::back_inserter(draft.spec.orders));
}

}  // namespace

constexpr ValueKind kReplayKind = map_of<kReplayKeys>("replay");

YamlNode read_replays(const YamlNode& list, RoutingDraft& draft) {
  YamlNode resolved{.kind = YamlNode::Kind::kList, .key = list.key};
  list.for_each_entry([&](YamlNode& entry) {
    const ReplayRequest request = read_replay_request(entry, draft);
    add_stated_replay(request, entry, draft);
    std::ranges::find(entry.children, "file", &YamlNode::key)->text =
        absolute(request.file).string();
    resolved.children.push_back(std::move(entry));
  });
  return resolved;
}

}  // namespace fedsim
