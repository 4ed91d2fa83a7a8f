#include "domain_sim/worker/codec.hpp"

#include "common/wire/wire.hpp"
#include "domain_sim/conservative/peer_exchange.hpp"
#include "domain_sim/engine/parcel.hpp"
#include "domain_sim/live/programs/keeper.hpp"
#include "domain_sim/live/stack/payload.hpp"
#include "domain_sim/worker/messages.hpp"

namespace fedsim {

template <class Message>
std::string encode(const Message& message) {
  return to_wire(message);
}

template <class Message>
Message decode(std::string_view bytes) {
  return from_wire<Message>(bytes);
}

template std::string encode(const Request&);
template std::string encode(const WorkerMessage&);
template std::string encode(const PeerMessage&);
template std::string encode(const BatchBundle&);
template std::string encode(const Summary&);
template std::string encode(const Parcel&);
template std::string encode(const std::vector<TimedOrder>&);
template std::string encode(const Payloads&);
template std::string encode(const StartOrder&);
template Payloads decode(std::string_view);
template StartOrder decode(std::string_view);
template Request decode(std::string_view);
template WorkerMessage decode(std::string_view);
template PeerMessage decode(std::string_view);
template BatchBundle decode(std::string_view);
template Summary decode(std::string_view);
template Parcel decode(std::string_view);

}  // namespace fedsim
