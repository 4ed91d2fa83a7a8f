#include "common/wire/codec_body.hpp"
#include "domain_sim/addons/live/stack/payload.hpp"
#include "domain_sim/engine/parcel.hpp"
#include "domain_sim/messages/messages.hpp"

namespace fedsim {

template std::string encode(const Request&);
template std::string encode(const WorkerMessage&);
template std::string encode(const BatchBundle&);
template std::string encode(const Summary&);
template std::string encode(const Parcel&);
template std::string encode(const std::vector<TimedOrder>&);
template std::string encode(const Payloads&);
template Payloads decode(std::string_view);
template Request decode(std::string_view);
template WorkerMessage decode(std::string_view);
template BatchBundle decode(std::string_view);
template Summary decode(std::string_view);
template Parcel decode(std::string_view);

}  // namespace fedsim
