// An ns-3 model of one's own: the links that leave the node "gateway" get fair queueing, which
// fedsim does not have.

#include <ns3/fq-codel-queue-disc.h>
#include <ns3/names.h>

#include "domain_sim/ns3/model.hpp"

namespace {

using fedsim::ns3_domain::BuiltLink;

class FairGateway : public fedsim::ns3_domain::Model {
  BuiltLink make_link(const fedsim::protocol::Link& link, const ns3::NodeContainer& ends) override {
    if (ns3::Names::FindName(ends.Get(0)) != "gateway") {
      return Model::make_link(link, ends);
    }
    const auto queue = ns3::CreateObject<ns3::FqCoDelQueueDisc>();
    queue->SetQuantum(1500);  // It would take the device's MTU, which is 65,535.
    return fedsim::ns3_domain::make_point_to_point(link, ends, queue);
  }
};

}  // namespace

int main(int argc, char** argv) {
  FairGateway model;
  return fedsim::ns3_domain::serve(model, argc, argv);
}
