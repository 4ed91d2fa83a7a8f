#include "coordinator/runtime/launch/worker_pool.hpp"

#include <doctest/doctest.h>

#include <csignal>

#include "common/wire/codec.hpp"
#include "coordinator/runtime/launch/cluster/cluster.hpp"
#include "coordinator/runtime/launch/placement/domain_graph.hpp"
#include "domain_sim/engine/parcel.hpp"
#include "domain_sim/messages/post_office.hpp"
#include "tests/coordinator/modes/mode_runs.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim::testing {
namespace {

/// The hosts a, b and c on the loopback address. Their "ssh" is a shell that notes its process id,
/// and then becomes the relay.
class LoopbackCluster {
 public:
  LoopbackCluster() {
    const std::string ssh = R"(shift $(($# - 2)); echo $$ >"$0/$1"; eval "$2")";
    options.worker_timeout = 120s;
    options.cluster =
        std::make_shared<Cluster>(ClusterSettings{.hosts = {{"a", 2}, {"b"}, {"c"}},
                                                  .command = {"sh", "-c", ssh, pids_.path()},
                                                  .address = TcpAddress{"127.0.0.1"},
                                                  .own_program = FEDSIM_BINARY,
                                                  .start_timeout = 120s,
                                                  .host_timeout = 120s});
  }

  void kill_host(const std::string& name) { kill(std::stoi(pids_.read(name)), SIGKILL); }

  RunOptions options;

 private:
  ScratchFolder pids_;
};

/// A pool whose domains simulate nothing.
struct IdlePool {
  explicit IdlePool(std::size_t domains, const RunOptions& options = {})
      : pool(numbered(domains), options, nobody) {
    for (std::size_t at = 0; at < domains; ++at) {
      pool.order(id_at<DomainId>(at), adopt(id_at<DomainId>(at), {}));
    }
    pool.round();
  }

  static Adopt adopt(DomainId domain, std::vector<Batch> parcels) {
    return {{.domain = domain, .border = Border::kMailbox, .duration = 1s}, std::move(parcels)};
  }
  static std::vector<std::string> numbered(std::size_t count) {
    std::vector<std::string> names;
    while (names.size() < count) {
      names.push_back("d" + std::to_string(names.size()));
    }
    return names;
  }

  RunObserver nobody;
  WorkerPool pool;
};

}  // namespace

TEST_CASE_FIXTURE(LoopbackCluster, "results depend on neither hosts nor placement") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const Scenario scenario = busy_random_scenario(random, 300ms);
    const Partition partition = scattered_partition(scenario, random);
    RunOptions local{.mode = seed % 2 == 0 ? Mode::kFederated : Mode::kConservative,
                     .repartition_every = 100ms,
                     .sync_cost = 10us,
                     .workers = 1,
                     .worker_timeout = 120s};
    RunOptions spread = local;
    spread.workers = 0;
    spread.cluster = options.cluster;
    spread.domain_graph = std::make_shared<WorkGraph>(
        make_domain_graph(scenario, compute_routes(scenario), partition, {}));
    check_same_results(record_run(scenario, partition, spread),
                       record_run(scenario, partition, local));
  }
}

TEST_CASE_FIXTURE(LoopbackCluster, "after a host is lost, a new pool runs on those that are left") {
  try {
    IdlePool first(4, options);
    CHECK(first.pool.worker_count() == 4);
    kill_host("b");
    for (const auto end = std::chrono::steady_clock::now() + 120s;
         std::chrono::steady_clock::now() < end;) {
      first.pool.order_all(Report{});
      first.pool.round();
    }
    FAIL("the loss was not noticed");
  } catch (const WorkerLost& loss) {
    CHECK(loss.host() == "b");
    CHECK(loss.is_host_lost());
  }

  const auto hosts_of_new_pool = [&] {
    RunResult result;
    IdlePool(4, options).pool.finish({}, result);
    std::string hosts;
    for (const ProcessReport& process : result.processes) {
      hosts += process.host;
    }
    return hosts;
  };
  CHECK(hosts_of_new_pool() == "aac");
  // A host that keeps losing workers goes too, but not the last one.
  for (const std::string hosts_left : {"aac", "aac", "c"}) {
    options.cluster->blame("a");
    CHECK(hosts_of_new_pool() == hosts_left);
  }
  for (int losses = 0; losses < 3; ++losses) {
    options.cluster->blame("c");
  }
  CHECK(hosts_of_new_pool() == "c");
  kill_host("c");
  CHECK_THROWS_AS(hosts_of_new_pool(), RunError);
  CHECK_THROWS_WITH(hosts_of_new_pool(), "all hosts are lost");
}

TEST_CASE_FIXTURE(LoopbackCluster, "a slice of 256 MiB reaches its host") {
  IdlePool idle(1, options);
  Adopt order = IdlePool::adopt({}, {});
  order.slice.hop_arcs.resize((std::size_t{256} << 20) / sizeof(std::uint32_t));
  idle.pool.order({}, std::move(order));
  idle.pool.round();
  RunResult result;
  idle.pool.finish({}, result);
  CHECK(result.workers.at(0).peak_rss_mib > 256);
}

TEST_CASE("every worker reaches every other, also beyond those that it has sockets for") {
  constexpr std::size_t kDomains = PostOffice::kMostDirectPeers + 3;
  IdlePool idle(kDomains, {.worker_timeout = 120s});
  for (std::size_t to = 0; to < kDomains; ++to) {
    idle.pool.order_all(Ship{id_at<DomainId>(to)});
  }
  const std::vector<DomainReply> shipped = idle.pool.round();
  for (std::size_t to = 0; to < kDomains; ++to) {
    std::vector<Batch> tickets;
    tickets.reserve(shipped.size());
    for (const DomainReply& reply : shipped) {
      tickets.push_back(reply.batches.at(to));
    }
    idle.pool.order(id_at<DomainId>(to), IdlePool::adopt(id_at<DomainId>(to), tickets));
  }
  CHECK(idle.pool.round().size() == kDomains);
}

TEST_CASE("a ticket is good once, and a worker's error names its domain") {
  IdlePool idle(4, {.workers = 2, .worker_timeout = 120s});
  const DomainId receiver{3};
  idle.pool.order(DomainId{0}, Ship{receiver});
  idle.pool.order(DomainId{0}, Ship{DomainId{4}});
  const std::vector<Batch> batches = idle.pool.round().at(0).batches;
  CHECK_THROWS(static_cast<void>(decode<Parcel>(batches.at(0).bytes)));
  // No domain has that number, so the batch has come here whole, and can go back whole.
  CHECK(decode<Parcel>(batches.at(1).bytes).flows.empty());
  idle.pool.order(receiver, IdlePool::adopt(receiver, batches));
  idle.pool.round();

  SUBCASE("again") {
    idle.pool.order(receiver, IdlePool::adopt(receiver, batches));
    CHECK_THROWS_WITH(idle.pool.round(), doctest::Contains("ordered twice"));
  }
  SUBCASE("garbled") {
    idle.pool.order(receiver, IdlePool::adopt(receiver, {{{}, receiver, "x"}}));
    CHECK_THROWS_WITH(idle.pool.round(), doctest::Contains("the worker of domain 'd3' on host"));
  }
}

TEST_CASE("the bytes that the coordinator handles in a round do not grow with the flows") {
  // Two runs differ only in their rounds, so slices and results cancel out.
  const auto bytes_of_more_rounds = [](std::size_t flows) {
    Scenario scenario = line_of({{.rate = BitRate(1e6)}, {}, {}}, 400ms);
    for (std::size_t flow = 0; flow < flows; ++flow) {
      send_between(scenario, 0, 3).start = 10us * static_cast<int>(flow);
    }
    std::int64_t own = 0;
    std::int64_t workers = 0;
    for (const auto& [interval, sign] : {std::pair(200ms, -1), std::pair(50ms, 1)}) {
      const RecordedRun run = record_run(
          scenario, partition_by_node({0, 0, 1, 1}),
          {.interval = interval, .max_iterations = 1, .shadows = false, .worker_timeout = 120s});
      own += sign * std::int64_t(run.coordinator.orders.bytes + run.coordinator.replies.bytes);
      workers += sign * std::int64_t(run.processes.at(0).to_workers.bytes +
                                     run.processes.at(1).to_workers.bytes);
    }
    return std::pair(own, workers);
  };
  const auto few = bytes_of_more_rounds(5);
  const auto many = bytes_of_more_rounds(200);
  CHECK(many.first == few.first);
  CHECK(many.second > 10 * few.second);
}

TEST_CASE("only attempts after the first count as repeating") {
  RandomStream random(1, 0, Purpose::kTest);
  const Scenario scenario = busy_random_scenario(random, 300ms);
  const Partition partition = scattered_partition(scenario, random);
  for (const unsigned iterations : {1U, 3U}) {
    const RecordedRun run = record_run(
        scenario, partition, {.precision = 1e-4, .max_iterations = iterations, .shadows = false});
    TimeUse time;
    for (const ProcessReport& process : run.processes) {
      time.add(process.time);
    }
    CHECK((time.repeating_s > 0) == (iterations > 1));
    CHECK(std::min({time.simulating_s, time.waiting_s, time.messages_s}) > 0);
  }
}

}  // namespace fedsim::testing
