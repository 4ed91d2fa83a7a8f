#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "bgp/rib/rib_entry.hpp"
#include "bgp/sessions/session_table.hpp"
#include "bgp/setup/call_list.hpp"
#include "bgp/setup/router_context.hpp"
#include "bgp/setup/router_setup.hpp"
#include "bgp/updates/update_packer.hpp"

namespace fedsim {

/// What a neighbour last heard of a prefix.
struct LastAdvert {
  Advert advert;
  bool is_asked_again = false;  // It is sent even if nothing has changed.

  void serialize(auto& archive) { archive(advert, is_asked_again); }
};

/// Where neighbours are behind their groups' adverts, since MRAI holds the news back.
using HeldUpdates = std::map<NeighborPrefix, LastAdvert>;

/// Gathers the prefixes on which neighbours fall behind during one call, and at its end sends what
/// their MRAI timers allow.
class UpdateSender {
 public:
  UpdateSender(SessionTable& sessions, HeldUpdates& held, const BgpRib& rib,
               const RouterContext& context)
      : sessions_(sessions), held_(held), rib_(rib), context_(context) {}

  /// Of several notes on a prefix, the first says what was heard.
  void note(std::uint32_t neighbor, Prefix prefix, LastAdvert heard);
  /// Notes all that the neighbour should have, as new to it or as asked for again.
  void note_table(const RouterSetup& setup, std::uint32_t neighbor, bool has_heard_it);
  /// The neighbour's MRAI timer has run out.
  void release(std::uint32_t neighbor);
  void send(const RouterSetup& setup);

 private:
  struct Note {
    NeighborPrefix route;
    LastAdvert heard;
  };

  /// The notes are those of one neighbour, in order of prefix.
  void serve(const RouterSetup& setup, std::span<const Note> notes);

  SessionTable& sessions_;
  HeldUpdates& held_;
  const BgpRib& rib_;
  const RouterContext& context_;
  CallList<Note> notes_;
  UpdatePacker packer_;
};

}  // namespace fedsim
