// Engines and domains are serialised in this file alone, as that is slow to compile.

#include "domain_sim/worker/saved_state.hpp"

#include "common/wire/wire.hpp"
#include "domain_sim/worker/domain.hpp"

namespace fedsim {
namespace {

// Slice and state share an archive, so what they share in memory is stored once.

void write_engine(WireWriter& archive, const Engine& engine) {
  archive(engine.layout().slice, engine);
}

Engine read_engine(WireReader& archive) {
  Slice slice;
  archive(slice);
  Engine engine(std::move(slice));
  archive(engine);
  return engine;
}

void require_end_of_state(const WireReader& archive) {
  if (!archive.at_end()) {
    throw RunError("a saved state is longer than its content");
  }
}

}  // namespace

std::string save_engine(const Engine& engine) {
  std::string bytes;
  WireWriter archive(bytes);
  write_engine(archive, engine);
  return bytes;
}

Engine restore_engine(std::string_view bytes) {
  WireReader archive(bytes);
  Engine engine = read_engine(archive);
  require_end_of_state(archive);
  return engine;
}

Engine fork_engine(const Engine& fresh, std::string_view bytes) {
  WireReader archive(bytes);
  Slice warm_up;
  Engine engine = fresh;
  archive(warm_up, engine);
  engine.plan_future(warm_up, fresh);
  return engine;
}

std::vector<std::pair<ArcId, Time>> last_arrivals(std::string_view bytes) {
  WireReader archive(bytes);
  const Engine engine = read_engine(archive);
  std::vector<std::pair<ArcId, Time>> arrivals;
  for (std::uint32_t link = 0; link < engine.network().links().size(); ++link) {
    const Transmitter& sender = engine.network().links().transmitter(link);
    arrivals.emplace_back(engine.layout().arc_of_link(link).id,
                          sender.busy_until > Time{} ? sender.busy_until + sender.delay : Time{});
  }
  return arrivals;
}

// The trial is left out: an interval's first attempt uses nothing of earlier ones.
void Domain::carry_out(Save /*order*/) {
  WireWriter archive(reply_.state);
  write_engine(archive, engine());
  archive(outside_, totals_, routers_.has_value());
  if (routers_) {
    pulse_.beat();
    write_engine(archive, routers_->engine());
  }
}

void Domain::carry_out(const Restore& order) {
  // A domain that has just adopted an exact slice keeps it, and the state is that of a warm-up.
  if (engine_ && engine_->layout().slice.border == Border::kMailbox) {
    engine_ = fork_engine(engine(), order.state);
    return;
  }
  WireReader archive(order.state);
  trial_.reset();
  routers_.reset();
  engine_ = read_engine(archive);
  bool has_routers = false;
  archive(outside_, totals_, has_routers);
  if (has_routers) {
    pulse_.beat();
    routers_.emplace(read_engine(archive), pulse_);
  }
  require_end_of_state(archive);
  if (const Slice& slice = engine().layout().slice; slice.border == Border::kProxy) {
    outside_.index(slice);
  }
}

}  // namespace fedsim
