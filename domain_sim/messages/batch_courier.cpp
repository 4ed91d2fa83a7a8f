#include "domain_sim/messages/batch_courier.hpp"

#include <cstring>
#include <optional>
#include <string_view>

namespace fedsim {
namespace {

/// No encoded message starts like this, as each starts with the protocol's version.
constexpr std::string_view kTicketMark = "\xff\xfft#";

std::string ticket_for(std::uint64_t serial) {
  return std::string(kTicketMark).append(reinterpret_cast<const char*>(&serial), sizeof serial);
}

std::optional<std::uint64_t> serial_of_ticket(const std::string& bytes) {
  std::uint64_t serial = 0;
  if (bytes.size() != kTicketMark.size() + sizeof serial || !bytes.starts_with(kTicketMark)) {
    return std::nullopt;
  }
  std::memcpy(&serial, bytes.data() + kTicketMark.size(), sizeof serial);
  return serial;
}

}  // namespace

void BatchCourier::dispatch(std::vector<DomainReply>& replies) {
  std::map<std::uint32_t, std::vector<Batch*>> by_worker;
  for (DomainReply& reply : replies) {
    for (Batch& batch : reply.batches) {
      if (index(batch.to) < post_.domain_count()) {
        by_worker[post_.worker_of(batch.to)].push_back(&batch);
      }
    }
  }
  for (const auto& [worker, batches] : by_worker) {
    BatchBundle bundle{next_serial_};
    for (Batch* batch : batches) {
      bundle.batches.push_back(
          {batch->from, batch->to, std::exchange(batch->bytes, ticket_for(next_serial_++))});
    }
    if (worker == post_.worker()) {
      store(std::move(bundle));
    } else {
      post_.send(worker, PostKind::kBatches, encode(bundle));
    }
  }
}

void BatchCourier::redeem(Order& order) {
  std::visit(
      [this](auto& each) {
        if constexpr (requires { redeem_all(each.parcels); }) {
          redeem_all(each.parcels);
        }
        if constexpr (requires { redeem_all(each.summaries); }) {
          redeem_all(each.summaries);
        }
        if constexpr (requires { redeem_all(each.mail); }) {
          redeem_all(each.mail);
        }
      },
      order);
}

void BatchCourier::redeem_all(std::vector<Batch>& batches) {
  for (Batch& batch : batches) {
    if (const auto serial = serial_of_ticket(batch.bytes)) {
      const std::pair key(batch.from, *serial);
      while (!arrived_.contains(key)) {
        // A worker's bundles come in order, so an earlier batch would be waited for in vain.
        if (const std::uint32_t sender = post_.worker_of(batch.from);
            sender == post_.worker() || *serial < serials_seen_[sender]) {
          throw RunError("a batch was ordered twice, or for the wrong domain");
        }
        store(post_.receive<BatchBundle>(PostKind::kBatches));
      }
      batch.bytes = std::move(arrived_.extract(key).mapped());
    }
  }
}

void BatchCourier::store(BatchBundle bundle) {
  std::uint64_t serial = bundle.first_serial;
  for (Batch& batch : bundle.batches) {
    arrived_.emplace(std::pair(batch.from, serial++), std::move(batch.bytes));
  }
  serials_seen_[post_.worker_of(bundle.batches.at(0).from)] = serial;
}

}  // namespace fedsim
