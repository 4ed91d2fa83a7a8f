#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "bgp/messages/shared_attributes.hpp"

namespace fedsim {

struct OpenMessage {
  AsNumber as_number = 0;
  Address router_id{};
  std::uint16_t hold_s = 0;
  bool offers_ipv4_unicast = true;
  bool offers_long_as = true;
  bool offers_refresh = true;

  void serialize(auto& archive) {
    archive(as_number, router_id, hold_s, offers_ipv4_unicast, offers_long_as, offers_refresh);
  }
};

struct UpdateMessage {
  std::vector<Prefix> withdrawn;
  std::vector<Prefix> announced;
  SharedAttributes attributes;  // Null if nothing is announced.

  void serialize(auto& archive) { archive(withdrawn, announced, attributes); }
};

struct NotificationMessage {
  std::uint8_t code = 0;  // RFC 4271, 4.5.
  std::uint8_t subcode = 0;

  void serialize(auto& archive) { archive(code, subcode); }
};

struct KeepaliveMessage {
  void serialize(auto& /*archive*/) {}
};

struct RefreshMessage {
  void serialize(auto& /*archive*/) {}
};

using BgpMessage =
    std::variant<OpenMessage, UpdateMessage, NotificationMessage, KeepaliveMessage, RefreshMessage>;

}  // namespace fedsim
