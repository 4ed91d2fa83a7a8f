#include <ns3/command-line.h>
#include <ns3/config.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/string.h>
#include <unistd.h>

#include <deque>
#include <iostream>

#include "common/process/usage.hpp"
#include "domain_sim/ns3/clock.hpp"
#include "domain_sim/ns3/rollback.hpp"
#include "domain_sim/ns3/tcp_application.hpp"
#include "proxy/protocol/channel.hpp"

namespace fedsim::ns3_domain {
namespace {

constexpr int kProgressChecksPerRun = 1000;
constexpr std::chrono::milliseconds kProgressPeriod{100};

/// Where ns-3's defaults differ from the models of fedsim, and a scenario has no say.
void match_defaults() {
  constexpr std::array<std::pair<const char*, const char*>, 8> kDefaults{{
      {"ns3::Ipv4L3Protocol::DefaultTtl", "255"},
      {"ns3::RedQueueDisc::Wait", "false"},
      {"ns3::TcpCubic::HyStart", "false"},
      {"ns3::TcpSocket::ConnCount", "30"},
      {"ns3::TcpSocket::ConnTimeout", "1s"},
      {"ns3::TcpSocket::DataRetries", "1000000"},
      {"ns3::TcpSocketBase::MaxSegLifetime", "1"},
      {"ns3::TcpSocketBase::Timestamp", "false"},
  }};
  for (const auto& [name, value] : kDefaults) {
    ns3::Config::SetDefault(name, ns3::StringValue(value));
  }
}

class Server {
 public:
  Server(Model& model, protocol::Channel& channel) : model_(model), channel_(channel) {}

  void serve() {
    while (auto request = channel_.receive<protocol::Request>()) {
      std::visit([this](auto& each) { handle(each); }, *request);
    }
    rollback_.release();
    ns3::Simulator::Destroy();
  }

 private:
  void answer(protocol::Answer message) { channel_.send(std::move(message)); }

  void handle(const protocol::Offer& offer) {
    const bool is_binary = std::ranges::count(offer.encodings, "cbor") > 0;
    answer(protocol::Hello{
        .simulator = "ns3", .encoding = is_binary ? "cbor" : "json", .has_tcp = true});
    channel_.set_encoding(is_binary ? protocol::Encoding::kCbor : protocol::Encoding::kJson);
  }

  void handle(protocol::Slice& slice) {
    slice_ = std::move(slice);
    ns3::RngSeedManager::SetRun(slice_.seed);
    network_.emplace(slice_, model_, ledger_);
    for (std::uint32_t flow = 0; flow < slice_.tcp_flows.size(); ++flow) {
      applications_.emplace_back(slice_, flow, *network_, model_, ledger_);
    }
    model_.on_built(slice_);
    answer(protocol::Ready{});
  }

  void handle(const protocol::Run& run) {
    if (rollback_.save()) {
      answer(protocol::Ready{});  // To the 'roll_back' that has undone this run.
      return;
    }
    const double cpu_before_s = process_cpu_s();
    ledger_.begin(run);
    network_.value().begin(run);
    for (const protocol::Transfer& transfer : run.transfers) {
      applications_.at(transfer.tcp_flow).add(transfer);
    }
    show_progress(std::max(Time{1}, (run.until - now()) / kProgressChecksPerRun), run.until);
    ns3::Simulator::Stop(wait_until(run.until));
    ns3::Simulator::Run();
    if (now() < run.until) {
      throw RunError("the model has stopped the simulator");
    }
    ledger_.summary().cpu_s = process_cpu_s() - cpu_before_s;
    answer(ledger_.summary());
  }

  void handle(protocol::RollBack /*request*/) {
    rollback_.go_back();
    answer(protocol::Ready{});
  }

  void handle(protocol::Accept /*request*/) {
    rollback_.release();
    model_.on_accepted();
    answer(protocol::Ready{});
  }

  void show_progress(Time step, Time until) {
    if (const auto wall = std::chrono::steady_clock::now(); wall - last_shown_ > kProgressPeriod) {
      last_shown_ = wall;
      answer(protocol::Progress{now()});
    }
    if (now() + step < until) {
      ns3::Simulator::Schedule(to_ns3(step), [this, step, until] { show_progress(step, until); });
    }
  }

  Model& model_;
  protocol::Channel& channel_;
  Rollback rollback_;
  protocol::Slice slice_;
  Ledger ledger_{slice_};
  std::optional<Network> network_;
  std::deque<TcpApplication> applications_;
  std::chrono::steady_clock::time_point last_shown_;
};

}  // namespace

int serve(Model& model, int argc, char** argv) {
  ns3::Time::SetResolution(ns3::Time::PS);
  match_defaults();
  // What a model prints must not get among the messages.
  const Descriptor output(dup(STDOUT_FILENO));
  dup2(STDERR_FILENO, STDOUT_FILENO);
  ns3::CommandLine command_line;
  command_line.Usage("Runs a domain of a fedsim scenario in ns-3. fedsim starts it.");
  command_line.Parse(argc, argv);

  protocol::Channel channel(STDIN_FILENO, output.number());
  try {
    Server(model, channel).serve();
    return 0;
  } catch (const std::exception& error) {
    channel.send<protocol::Answer>(protocol::Refusal{error.what()});
    return 1;
  }
}

}  // namespace fedsim::ns3_domain
