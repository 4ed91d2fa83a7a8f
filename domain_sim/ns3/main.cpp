#include "domain_sim/ns3/model.hpp"

int main(int argc, char** argv) {
  fedsim::ns3_domain::Model model;
  return fedsim::ns3_domain::serve(model, argc, argv);
}
